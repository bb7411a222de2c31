#pragma once

#include <span>

#include "core/store/policy/run_record.hpp"

namespace georank {

/// The seconds of a native run and of the placed run beside it.
struct TimedPair {
  double native = 0;
  double placed = 0;
};

/// What placing saves, by Student's t on the logarithms of at least two pairs' ratios. Where the
/// best of several ways of placing is picked, each interval is widened so that all hold together.
Estimate estimate_from_pairs(std::span<const TimedPair> pairs, int ways = 1);

}  // namespace georank
