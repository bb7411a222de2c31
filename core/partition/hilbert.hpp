#pragma once

#include <vector>

#include "core/partition/cutter.hpp"

namespace georank {

/// The points' numbers in their order along a Hilbert curve, in any dimension.
std::vector<int> hilbert_order(const Points& points, const Orientation& orientation);

}  // namespace georank
