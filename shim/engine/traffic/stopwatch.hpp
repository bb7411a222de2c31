#pragma once

#include <cstdint>
#include <ctime>

namespace georank::shim::traffic {

using Nanoseconds = std::int64_t;

/// The kernel's own entry where it can be found, which spares a call through the C library.
inline int (*read_clock)(clockid_t, timespec*) = clock_gettime;
void find_fast_clock();

inline Nanoseconds time_on(clockid_t clock) {
  timespec time;
  read_clock(clock, &time);
  return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

/// Times one thread's calls. Reading the precise clock twice costs as much as a third of a short
/// message, so a thread that calls MPI often uses the kernel's coarse clock, which moves once every
/// few milliseconds and costs almost nothing. A long call is then right to within one tick. A short
/// one gets a whole tick if the tick falls inside it, and else nothing, which is right on average.
class Stopwatch {
 public:
  struct Start {
    clockid_t clock;
    Nanoseconds time;
    Nanoseconds total;
  };

  [[nodiscard]] Start start() const { return {clock_, time_on(clock_), total_}; }

  /// Adds the time since `start` to `sum`, less that of any calls that callbacks made meanwhile.
  /// Returns true if the clock has moved since the last call ended.
  bool stop(const Start& start, Nanoseconds& sum) {
    ++calls_in_window_;
    const Nanoseconds end = time_on(start.clock);
    if (end == start.time && end == last_end_) [[likely]] {
      return false;
    }
    sum += advance(start, end);
    return true;
  }

  [[nodiscard]] Nanoseconds last_end() const { return last_end_; }
  /// The thread's time in MPI.
  [[nodiscard]] Nanoseconds total() const { return total_; }

 private:
  Nanoseconds advance(const Start& start, Nanoseconds end);

  clockid_t clock_ = CLOCK_MONOTONIC;
  Nanoseconds total_ = 0;
  Nanoseconds last_end_ = 0;
  std::int64_t calls_in_window_ = 0;
  Nanoseconds window_start_ = 0;
};

}  // namespace georank::shim::traffic
