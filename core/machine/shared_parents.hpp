#pragma once

#include <vector>

namespace georank {

/// A switch with links to one or more switches of the level above.
struct Uplinks {
  /// Not empty, in ascending order and without repeats.
  std::vector<int> parents;
  /// The number of hosts below the switch.
  int hosts = 0;
};

/// Folds one level of a fat tree into a tree, in which the parents that serve the same switches
/// count as one. Returns the group of each switch, numbered from 0 by first appearance.
///
/// Switches that share a parent are in one group, so a few missing links change nothing. But
/// switches that link two groups, as storage leaves do, merge them only if they are at least as
/// many, with at least as many hosts, as the switches of the smaller group.
std::vector<int> group_by_shared_parents(const std::vector<Uplinks>& switches);

}  // namespace georank
