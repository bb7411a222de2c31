#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <span>
#include <vector>

#include "core/pattern/traffic.hpp"
#include "shim/engine/traffic/call_sites.hpp"
#include "shim/engine/traffic/flat_map.hpp"
#include "shim/engine/traffic/peers.hpp"
#include "shim/engine/traffic/plans.hpp"

/// Counting. Each thread has a ledger of its own, so the usual call takes no lock and allocates
/// nothing. A call is counted after it returns, while its message is on the way.
namespace georank::shim::traffic {

/// The wrapped functions, by number. Generated.
std::span<const char* const> function_names();

struct Ledger {
  std::vector<Volume> calls = std::vector<Volume>(function_names().size());
  std::array<Volume, kSizeClasses> sizes{};
  /// By peer, kind and direction.
  FlatMap<Volume> pairs;
  CallSiteVolumes call_sites;
  Directory directory;
  FlatMap<std::shared_ptr<RequestPlan>> plans;
  /// The function that this thread last counted.
  int last_function = -1;

  void add(const Transfer& transfer) {
    if (transfer.kind != TrafficKind::kCollective) {
      sizes[std::bit_width(transfer.bytes)].add(transfer.bytes);
    }
    if (transfer.peer < 0) return;
    pairs[std::uint64_t{static_cast<unsigned>(transfer.peer)} << 8 |
          static_cast<unsigned>(transfer.kind) << 1 | (transfer.is_fetched ? 1U : 0U)]
        .add(transfer.bytes);
  }
};

/// Sinks take what an event describes. This one counts it now.
struct Counter {
  Ledger& ledger;
  std::uint64_t bytes = 0;

  void add(const Transfer& transfer) const { ledger.add(transfer); }
};

/// This one keeps it for the starts of a request.
struct Planner {
  Ledger& ledger;
  std::vector<Transfer> transfers;
  std::uint64_t bytes = 0;

  void add(const Transfer& transfer) { transfers.push_back(transfer); }
};

enum class Mode { kOff, kPaused, kCounting };
inline std::atomic<Mode> mode{Mode::kOff};
inline bool notes_call_sites = false;
inline thread_local Ledger* thread_ledger = nullptr;

inline bool is_enabled() { return mode.load(std::memory_order_relaxed) != Mode::kOff; }

/// `is_root` is for the one warning if call sites cannot be had.
void enable(bool call_sites, bool is_root);
void set_paused(bool is_paused);

Ledger& open_ledger();
inline Ledger& ledger() { return thread_ledger != nullptr ? *thread_ledger : open_ledger(); }

/// Counts one call, whose traffic `event(sink)` describes. A lack of memory costs only the count.
template <class Event>
void count(int function, const Event& event) noexcept {
  if (mode.load(std::memory_order_relaxed) != Mode::kCounting) return;
  try {
    Counter counter{ledger()};
    event(counter);
    counter.ledger.calls[function].add(counter.bytes);
    counter.ledger.last_function = function;
    if (notes_call_sites) note_call_site(counter.ledger.call_sites, function, counter.bytes);
  } catch (const std::bad_alloc&) {
  }
}

/// Counts a call that makes a request. Its plan is kept even while counting is paused.
template <class Request, class Event>
void plan(int function, const Request& request, const Event& event) noexcept {
  if (!is_enabled()) return;
  try {
    Planner planner{ledger(), {}};
    event(planner);
    auto made = std::make_shared<RequestPlan>();
    made->transfers = std::move(planner.transfers);
    made->bytes = planner.bytes;
    store_plan(request(), std::move(made));
    planner.ledger.last_function = function;
  } catch (const std::bad_alloc&) {
  }
  count(function, [](Counter& /*counter*/) {});
}

/// Some Fortran bindings call the C function, whose wrapper then counts the call, and some do not.
inline void begin_fortran_call() {
  if (is_enabled() && thread_ledger != nullptr) thread_ledger->last_function = -1;
}
inline bool was_counted_in_c(int function) {
  return is_enabled() && thread_ledger != nullptr && thread_ledger->last_function == function;
}

/// The sums over all threads.
struct Totals {
  /// By function, and then by size class.
  std::vector<Volume> volumes = std::vector<Volume>(function_names().size() + kSizeClasses);
  std::vector<TrafficRow> rows;
  CallSiteVolumes call_sites;
};

/// Ends the counting. `own_rank` is this process's rank in the program's world.
Totals finish(int own_rank);

}  // namespace georank::shim::traffic
