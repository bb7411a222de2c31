#include "core/machine/sites.hpp"

#include <algorithm>

namespace georank {

Sites::Sites(const Machine& machine) : positions(0, machine.positions.dimensions) {
  const auto before = [&](int a, int b) {
    return std::ranges::lexicographical_compare(machine.positions[a], machine.positions[b]);
  };
  auto nodes = sequence(machine.node_count());
  if (!std::ranges::is_sorted(nodes, before)) std::ranges::sort(nodes, before);

  std::vector<int> site_of_node(nodes.size());
  int site = -1;
  for (int i = 0; i < length(nodes); ++i) {
    if (i == 0 || before(nodes[i - 1], nodes[i])) {
      positions.push_back(machine.positions[nodes[i]]);
      ++site;
    }
    site_of_node[nodes[i]] = site;
  }
  capacities.resize(site + 1);
  site_of_slot.reserve(machine.node_of_slot.size());
  for (const int node : machine.node_of_slot) {
    site_of_slot.push_back(site_of_node[node]);
    ++capacities[site_of_node[node]];
  }
}

}  // namespace georank
