#pragma once

#include <type_traits>
#include <utility>

#include "shim/engine/traffic/ledger.hpp"

namespace georank::shim::traffic {

/// Sinks take what an event describes. This one counts it now.
struct Counter {
  Ledger& ledger;
  std::uint64_t epoch;
  int function;
  std::uint64_t bytes = 0;

  template <class Part>
  void add(const Part& part) const {
    ledger.add(part);
  }

  void add(const Transfer& transfer, KnownSend send) const {
    send.of_pair = ledger.add(transfer);
    if (send.of_pair == nullptr) return;
    send.epoch = epoch;
    send.bytes = transfer.bytes;
    send.of_size = &ledger.sizes[std::bit_width(transfer.bytes)];
    ledger.known_send(send.count, send.destination) = send;
  }
};

/// This one keeps it for the starts of a request.
struct Planner {
  Ledger& ledger;
  std::uint64_t epoch;
  int function;
  std::uint64_t bytes = 0;
  Sending sending = {};

  void add(const Transfer& transfer, const KnownSend& /*send*/ = {}) {
    sending.transfers.push_back(transfer);
  }
  void add(const CollectiveCall& call) { sending.collective = call; }
};

/// Counts a call that began in `epoch`. A failure costs only the count.
template <class Event>
void count_event(Ledger& ledger, std::uint64_t epoch, int function, const Event& event) noexcept {
  try {
    Counter counter{ledger, epoch, function};
    event(counter);
    ledger.functions[function].volume.add(counter.bytes);
    if (notes_call_sites) [[unlikely]] {
      ledger.entry(ledger.call_sites, call_site_key(function)).add(counter.bytes);
    }
  } catch (const std::exception&) {
  }
}

/// Called as one of the program's error handlers starts. The call that failed may still return
/// MPI_SUCCESS: under MPICH 5 always, and elsewhere if the handler changes the code.
inline void note_handled_error() {
  thread_state().error_epoch = handle_epoch.fetch_add(1, std::memory_order_relaxed) + 1;
}

/// One call of the program's, from just before MPI's function to the end of the wrapper. It is
/// counted after it returns, while its message is on the way.
class Call {
 public:
  /// In place of a `routine`, for a wrapper that no Fortran binding can have called.
  static constexpr int kFromProgram = -3;

  /// `routine` is the function's number again, or for a large-count form that of the plain
  /// function.
  Call(int function, int routine, bool should_be_brief)
      : thread_(thread_state()), function_(function) {
    if (thread_.fortran_function != ThreadState::kNoFunction) [[unlikely]] {
      is_relayed_ = thread_.fortran_function == routine;
      is_helper_ = !is_relayed_;
      if (is_relayed_) thread_.fortran_function = ThreadState::kSeenInC;
    }
    const Mode now = mode.load(std::memory_order_relaxed);
    if (now == Mode::kOff) [[unlikely]] {
      return;
    }
    ledger_ = thread_.ledger;
    if (ledger_ == nullptr || now == Mode::kPaused) [[unlikely]] {
      ledger_ = open_ledger(now);
      if (ledger_ == nullptr) return;
    }
    if (is_relayed_ || is_helper_) [[unlikely]] {
      return;
    }
    is_timed_ =
        ledger_->stopwatch.start(ledger_->functions[function].account, should_be_brief, start_);
  }

  [[nodiscard]] bool is_recorded() const { return ledger_ != nullptr; }

  [[nodiscard]] bool has_failed(int status) const {
    return status != MPI_SUCCESS || thread_.error_epoch > epoch_;
  }

  /// Some Fortran bindings call the C function, and some do not. If this is such a call, the C
  /// wrapper counts it, and the Fortran wrapper does all the rest.
  [[nodiscard]] bool is_relayed() const { return is_relayed_; }

  /// Runs a Fortran binding. Returns true if it called the C function's wrapper.
  template <class Binding>
  bool run_fortran(int routine, const Binding& binding) {
    const int outer = std::exchange(thread_.fortran_function, routine);
    binding();
    return std::exchange(thread_.fortran_function, outer) == ThreadState::kSeenInC;
  }

  void stop_clock() {
    if (is_timed_) ledger_->stop_clock(function_, start_);
  }

  /// For a function that does not communicate. Bindings call some of these for their own ends.
  void count() {
    if (!is_helper_) add_to_ledger([](Counter& /*counter*/) {});
  }

  /// For MPI_Init, during which counting has begun.
  void count_first() const { Call(function_, kFromProgram, false).count(); }

  /// Counts a call whose traffic `event(sink)` describes. The thread is allowed to communicate at
  /// this point, so any snapshot that is due is taken here.
  template <class Event>
  void count(const Event& event) {
    add_to_ledger(event);
    if (is_recorded()) ledger_->do_due_work();
  }

  /// Counts a call that makes a request.
  template <class Requests, class Event>
  void plan(const Requests& request, const Event& event) noexcept {
    if (!is_recorded()) return;
    try {
      Planner planner{*ledger_, epoch_, function_};
      event(planner);
      planner.sending.bytes = planner.bytes;
      store_plan(request[0], std::move(planner.sending));
    } catch (const std::exception&) {
    }
    count();
  }

  /// Open MPI may give a request a new handle when it starts, so plans are looked up beforehand.
  template <class Requests>
  void note_requests(int count, const Requests& requests) noexcept {
    if (!is_recorded()) return;
    ledger_->starting.clear();
    if constexpr (std::is_pointer_v<Requests>) {
      if (requests == nullptr) return;
    }
    try {
      for (int i = 0; i < count; ++i) {
        const MPI_Request request = requests[i];  // NOLINT(misc-misplaced-const)
        auto& plan = ledger_->plans[key_of(request)];
        if (plan == nullptr || plan->is_stale.load(std::memory_order_relaxed)) {
          plan = find_plan(request);
        }
        ledger_->starting.emplace_back(request, plan.get());
      }
    } catch (const std::bad_alloc&) {
    }
  }

  template <class Requests>
  void follow_requests(const Requests& requests) noexcept {
    if (!is_recorded()) return;
    try {
      for (std::size_t i = 0; i < ledger_->starting.size(); ++i) {
        const auto [before, plan] = ledger_->starting[i];
        if (plan == nullptr || requests[i] == before) continue;
        forget_plan(before, plan);
        store_plan(requests[i], plan->sending);
      }
    } catch (const std::bad_alloc&) {
    }
  }

 private:
  template <class Event>
  void add_to_ledger(const Event& event) noexcept {
    if (is_recorded()) count_event(*ledger_, epoch_, function_, event);
  }

  ThreadState& thread_;
  int function_;
  Ledger* ledger_ = nullptr;
  std::uint64_t epoch_ = handle_epoch.load(std::memory_order_relaxed);
  bool is_timed_ = false;
  bool is_relayed_ = false;
  bool is_helper_ = false;
  Stopwatch::Start start_{};
};

}  // namespace georank::shim::traffic
