#pragma once

#include <string>
#include <vector>

#include "core/machine/host_table.hpp"

namespace georank {

/// One switch of a real network, which need not be a tree.
struct Switch {
  /// The file and line, for messages.
  std::string origin;
  std::string name;
  std::vector<std::string> hosts;
  /// The places, in the list of all switches, of those that this one links to.
  std::vector<int> children;
};

/// If any link is listed at both of its ends, keeps each link only at the end that is farther from
/// the hosts. Links within a level are dropped. Throws InputError at a cycle of one-way links.
void orient_links(std::vector<Switch>& switches);

/// Puts each switch that names no others above those whose hosts it lists all of, if it has more
/// hosts than they or a higher level. `levels` has one for each switch.
void link_nested_switches(std::vector<Switch>& switches, const std::vector<int>& levels);

/// The tree that is nearest to the network.
///
/// A host under several switches belongs to the lowest, of those to the smallest, and of those to
/// the first. A switch belongs to its lowest parents, which count as one switch as far as
/// group_by_shared_parents() says.
HostTable tree_of_switches(std::vector<Switch> switches, const std::string& source);

}  // namespace georank
