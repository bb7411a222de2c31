#pragma once

#include "core/store/policy/run_record.hpp"

namespace georank {

/// The chance that an interval misses the true saving.
inline constexpr double kErrorRate = 0.05;

/// What placing saves, by those of the runs whose order a lot chose. They must be whole runs on
/// like allocations. The interval holds at every look, so it may be computed after each run.
/// Gives nothing while there are too few runs of each order for any interval.
std::optional<Estimate> estimate(const Runs& runs);

/// From an interval for the logarithm of the placed time over the time in the launcher's order.
Estimate estimate_of_ratio(double logarithm, double half_width, int runs);

}  // namespace georank
