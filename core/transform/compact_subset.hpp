#pragma once

#include <vector>

#include "core/machine/machine.hpp"

namespace georank {

/// Sets of `count` slots that lie close together, each in ascending order and with slot 0.
///
/// The first is found by k-means with one cluster of fixed size: take the nodes nearest to a
/// centre, move the centre to their middle, and repeat, from several starts. On a torus or mesh a
/// second is found with the largest coordinate difference as the distance, which gives a box.
std::vector<std::vector<int>> compact_subsets(const Machine& machine, int count);

}  // namespace georank
