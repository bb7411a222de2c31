#pragma once

#include <cstdint>

namespace georank::shim::traffic {

/// The seconds and nanoseconds of CLOCK_MONOTONIC_COARSE, in the page that the kernel shares with
/// every process, or null. The layout of that page differs between kernels, so they are found by
/// their values. They are good only for seeing that the clock has not moved.
const volatile std::uint64_t* find_kernel_tick();

}  // namespace georank::shim::traffic
