#include "shim/engine/traffic/stopwatch.hpp"

#include <dlfcn.h>

#include "shim/engine/traffic/kernel_tick.hpp"

namespace georank::shim::traffic {
namespace {

/// A thread times at most this many calls precisely in each window, which costs it about 0.2%. The
/// choice of clock follows the rate of calls alone, and never a call's place between two ticks,
/// which would bias the sums.
constexpr Nanoseconds kWindow = 250'000'000;
constexpr std::int64_t kMostPreciseCalls = 10'000;

constexpr int kCallsPerSample = 16;
/// The longest tick of any kernel. A call that takes longer has waited for something.
constexpr Nanoseconds kLongestTick = 10'000'001;

}  // namespace

void find_fast_clock() {
  kernel_tick = find_kernel_tick();
#ifdef __x86_64__
  // Only here is the kernel's function known to follow the C library's conventions.
  void* const kernel = dlopen("linux-vdso.so.1", RTLD_LAZY | RTLD_NOLOAD);
  if (void* const entry = kernel != nullptr ? dlsym(kernel, "__vdso_clock_gettime") : nullptr) {
    read_clock = reinterpret_cast<decltype(read_clock)>(entry);
  }
  dlerror();
#endif
}

// The gaps are random, so that they cannot fall in step with a loop of the program's.
void Stopwatch::choose_next_sample() {
  calls_to_sample_ = 1 + random_.below(2 * kCallsPerSample - 1);
}

void Stopwatch::advance(Nanoseconds end, Nanoseconds own, bool is_sample, Account& account) {
  if (is_sample && own > kLongestTick) account.has_blocked = true;
  if (is_sample && !account.has_blocked) own *= kCallsPerSample;
  account.time += own;
  total_ += own;
  last_end_ = end;
  if (end - window_start_ >= kWindow) {
    const bool is_busy = calls_in_window_ > kMostPreciseCalls * ((end - window_start_) / kWindow);
    clock_ = is_busy ? CLOCK_MONOTONIC_COARSE : CLOCK_MONOTONIC;
    window_start_ = end;
    calls_in_window_ = 0;
  } else if (calls_in_window_ > kMostPreciseCalls) {
    clock_ = CLOCK_MONOTONIC_COARSE;
  }
  shortcut_ = clock_ == CLOCK_MONOTONIC_COARSE ? kernel_tick : nullptr;
}

}  // namespace georank::shim::traffic
