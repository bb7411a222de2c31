#pragma once

#include <cstdint>
#include <ctime>

#include "core/base/random.hpp"

namespace georank::shim::traffic {

using Nanoseconds = std::int64_t;
inline constexpr Nanoseconds kSecond = 1'000'000'000;

/// The kernel's own entry where it can be found, which spares a call through the C library.
inline int (*read_clock)(clockid_t, timespec*) = clock_gettime;
/// See kernel_tick.hpp.
inline const volatile std::uint64_t* kernel_tick = nullptr;
void find_fast_clock();

inline Nanoseconds time_on(clockid_t clock) {
  timespec time;
  read_clock(clock, &time);
  return time.tv_sec * kSecond + time.tv_nsec;
}

inline Nanoseconds now() { return time_on(CLOCK_MONOTONIC); }

/// Times one thread's calls. Reading the precise clock twice costs as much as a third of a short
/// message, so a thread that calls MPI often uses the kernel's coarse clock, which moves once every
/// few milliseconds and costs almost nothing. A long call is then right to within one tick. A short
/// one gets a whole tick if the tick falls inside it, and else nothing, which is right on average.
///
/// Even that read would delay a short message. So the commonest calls only look whether the
/// kernel's tick has moved. Where that cannot be found, such a thread times only one in 16 of the
/// calls that should be brief, such as MPI_Isend, and counts each of those 16 times.
class Stopwatch {
 public:
  /// One function's time.
  struct Account {
    Nanoseconds time = 0;
    /// A call that should have been brief was not, so all are timed from now on.
    bool has_blocked = false;
  };

  struct Start {
    Nanoseconds time;
    Nanoseconds total;
    clockid_t clock;
    bool is_sample;
  };

  /// Returns false if this call is not to be timed.
  bool start(const Account& account, bool should_be_brief, Start& start) {
    ++calls_in_window_;
    start.is_sample = should_be_brief && clock_ == CLOCK_MONOTONIC_COARSE && !account.has_blocked &&
                      shortcut_ == nullptr;
    if (start.is_sample) {
      if (--calls_to_sample_ > 0) [[likely]] {
        return false;
      }
      choose_next_sample();
    }
    start.total = total_;
    start.clock = clock_;
    start.time = time_on(clock_);
    return true;
  }

  /// Adds the time since `start` to the account, less that of any calls that callbacks made
  /// meanwhile. Returns true if the clock has moved since the last call ended.
  bool stop(const Start& start, Account& account) {
    const Nanoseconds end = time_on(start.clock);
    if (end == start.time && end == last_end_) [[likely]] {
      return false;
    }
    advance(end, end - start.time - (total_ - start.total), start.is_sample, account);
    return true;
  }

  /// Whether the coarse clock is in use and still shows `time`, by a look that takes no call.
  [[nodiscard]] bool still_shows(Nanoseconds time) const {
    return shortcut_ != nullptr &&
           static_cast<Nanoseconds>(shortcut_[0] * kSecond + shortcut_[1]) == time;
  }

  /// As start(), if the clock still shows the end of the last call.
  Start start_at_last_end() {
    ++calls_in_window_;
    return {last_end_, total_, CLOCK_MONOTONIC_COARSE, false};
  }

  [[nodiscard]] Nanoseconds last_end() const { return last_end_; }
  /// The thread's time in MPI.
  [[nodiscard]] Nanoseconds total() const { return total_; }

 private:
  void choose_next_sample();
  void advance(Nanoseconds end, Nanoseconds own, bool is_sample, Account& account);

  clockid_t clock_ = CLOCK_MONOTONIC;
  /// The kernel's tick, while the coarse clock is in use.
  const volatile std::uint64_t* shortcut_ = nullptr;
  int calls_to_sample_ = 1;
  Nanoseconds total_ = 0;
  Nanoseconds last_end_ = 0;
  std::int64_t calls_in_window_ = 0;
  Nanoseconds window_start_ = 0;
  Random random_{0};
};

}  // namespace georank::shim::traffic
