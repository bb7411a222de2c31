#pragma once

#include "shim/engine/traffic/events.hpp"

/// The way by which a thread that calls MPI all the time gets its commonest calls timed and counted
/// in a few instructions. Only the thread that started MPI takes it.
namespace georank::shim::traffic {

inline bool is_off() { return mode.load(std::memory_order_relaxed) == Mode::kOff; }

/// Null unless the call is the program's own and is to be counted, and the clock has not ticked
/// since the thread's last call.
inline Ledger* ledger_for_shortcut() {
  Ledger* const ledger = first_thread_state.ledger;
  const bool is_plain =
      __builtin_thread_pointer() == first_thread.load(std::memory_order_relaxed) &&
      first_thread_state.fortran_function == ThreadState::kNoFunction &&
      mode.load(std::memory_order_relaxed) == Mode::kCounting && !notes_call_sites;
  return is_plain && ledger != nullptr &&
                 ledger->stopwatch.still_shows(ledger->stopwatch.last_end())
             ? ledger
             : nullptr;
}

[[gnu::noinline]] inline void end_after_tick(int function, Nanoseconds time, Nanoseconds total,
                                             int status) {
  Ledger& ledger = *first_thread_state.ledger;
  ledger.stop_clock(function, {time, total, CLOCK_MONOTONIC_COARSE, false});
  if (status == MPI_SUCCESS) ledger.do_due_work();
}

template <class Forward, class Count>
int run_within_tick(Ledger& ledger, int function, const Forward& forward, const Count& count) {
  const Stopwatch::Start start = ledger.stopwatch.start_at_last_end();
  const int status = forward();
  if (status == MPI_SUCCESS) [[likely]] {
    count();
  }
  if (!ledger.stopwatch.still_shows(start.time)) [[unlikely]] {
    end_after_tick(function, start.time, start.total, status);
  }
  return status;
}

/// For a call that sends nothing.
template <class Forward>
int take_shortcut(Ledger& ledger, int function, const Forward& forward) {
  return run_within_tick(ledger, function, forward,
                         [&] { ++ledger.functions[function].volume.count; });
}

[[gnu::noinline]] inline void count_new_send(int function, std::uint64_t epoch, MPI_Count count,
                                             MPI_Datatype type, int destination, MPI_Comm comm) {
  if (first_thread_state.error_epoch > epoch) return;
  count_event(*first_thread_state.ledger, epoch, function,
              [&](Counter& counter) { Events(counter).send(count, type, destination, comm); });
}

template <class Forward>
int take_shortcut(Ledger& ledger, int function, const Forward& forward, MPI_Count count,
                  MPI_Datatype type, int destination, MPI_Comm comm) {
  const std::uint64_t epoch = handle_epoch.load(std::memory_order_relaxed);
  return run_within_tick(ledger, function, forward, [&] {
    const KnownSend& known = ledger.known_send(count, destination);
    if (known.count != count || known.destination != destination || known.type != type ||
        known.comm != comm || known.epoch != epoch) [[unlikely]] {
      return count_new_send(function, epoch, count, type, destination, comm);
    }
    const std::uint64_t bytes = known.bytes;
    ledger.functions[function].volume.add(bytes);
    known.of_size->add(bytes);
    known.of_pair->add(bytes);
  });
}

}  // namespace georank::shim::traffic
