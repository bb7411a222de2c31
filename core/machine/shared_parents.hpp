#pragma once

#include <map>
#include <vector>

namespace georank {

/// A switch with links to one or more switches of the level above.
struct Uplinks {
  /// Not empty, in ascending order and without repeats.
  std::vector<int> parents;
  /// The number of hosts below the switch.
  int hosts = 0;
};

/// Groups are numbered from 0, in the order of their first switch.
struct ParentGroups {
  std::vector<int> group_of_switch;
  /// Each group has at least one parent.
  std::map<int, int> group_of_parent;
};

/// Folds one level of a fat tree into a tree, in which the parents that serve the same switches
/// count as one.
///
/// Switches that share a parent are in one group, so a few missing links change nothing. But
/// switches that link two groups, as storage leaves do, merge them only if they outnumber the
/// switches of the smaller group. If `is_top`, no higher level joins the groups, and it is enough
/// to be as many and to have as many hosts.
ParentGroups group_by_shared_parents(const std::vector<Uplinks>& switches, bool is_top);

}  // namespace georank
