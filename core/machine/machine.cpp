#include "core/machine/machine.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "core/base/text.hpp"

namespace georank {

Machine::Machine(NetworkSpec network_spec, PointList<int> node_positions,
                 std::vector<int> nodes_of_slots)
    : spec(std::move(network_spec)),
      network(make_network(spec, node_positions.dimensions)),
      positions(std::move(node_positions)),
      node_of_slot(std::move(nodes_of_slots)) {}

std::string Machine::host(int node) const {
  return hosts.empty() ? concat("node", node) : hosts[node];
}

bool Machine::has_several_kinds() const {
  return std::ranges::adjacent_find(kind_of_slot, std::not_equal_to()) != kind_of_slot.end();
}

Mapping Machine::slots_by_node() const {
  auto slots = sequence(slot_count());
  std::ranges::stable_sort(slots, {}, [&](int slot) {
    return node_of_slot[slot] == node_of_slot[0] ? -1 : node_of_slot[slot];
  });
  return slots;
}

Machine Machine::subset(std::span<const int> slots) const {
  std::vector<int> kept;
  // A job can have many small parts, so this must not take time for each node of the whole.
  std::unordered_map<int, int> new_number;
  std::vector<int> nodes;
  for (const int slot : slots) {
    const int node = node_of_slot[slot];
    const auto [entry, is_new] = new_number.try_emplace(node, length(kept));
    if (is_new) kept.push_back(node);
    nodes.push_back(entry->second);
  }
  Machine result(spec, positions.subset(kept), std::move(nodes));
  if (!hosts.empty()) {
    for (const int node : kept) result.hosts.push_back(hosts[node]);
  }
  if (!inner_groups.empty()) result.inner_groups = inner_groups.subset(slots);
  result.inner_levels = inner_levels;
  result.prices = prices;
  if (!kind_of_slot.empty()) {
    for (const int slot : slots) result.kind_of_slot.push_back(kind_of_slot[slot]);
  }
  return result;
}

std::string Machine::describe() const {
  return concat(spec.describe(), ", ", node_count(), node_count() == 1 ? " node, " : " nodes, ",
                slot_count(), slot_count() == 1 ? " slot" : " slots");
}

std::vector<int> block_slots(int slots, int slots_per_node) {
  std::vector<int> node_of_slot(slots);
  for (int slot = 0; slot < slots; ++slot) node_of_slot[slot] = slot / slots_per_node;
  return node_of_slot;
}

Mapping default_mapping(int ranks, int slots) {
  Mapping mapping = sequence(ranks);
  if (ranks > slots) {
    for (int& slot : mapping) slot = share_begin(slots, ranks, slot);
  }
  return mapping;
}

}  // namespace georank
