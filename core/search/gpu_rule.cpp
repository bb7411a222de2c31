#include "core/search/gpu_rule.hpp"

#include <algorithm>

#include "core/refine/rank_classes.hpp"

namespace georank {

bool has_gpu_constraint(const Method& method, const Machine& machine) {
  return method.gpus_per_node > 1 && !method.moves_whole_nodes && machine.node_count() > 1;
}

/// Whole nodes, and each kind of slot, keep the launcher's counts of each class on a node.
bool breaks_gpu_rule(const Method& method, const Machine& machine, int ranks) {
  return has_gpu_constraint(method, machine) && !machine.has_several_kinds() &&
         !spreads_remainders(default_mapping(ranks, machine.slot_count()), machine,
                             method.gpus_per_node);
}

bool moves_gpu_blocks(const Method& method, const Machine& machine, int ranks) {
  if (!has_gpu_constraint(method, machine) || ranks != machine.slot_count()) return false;
  const RankClasses classes = classes_by_remainder(machine, method.gpus_per_node);
  return classes.of_rank == classes.of_slot;
}

Mapping in_order_on_nodes(Mapping mapping, const Machine& machine) {
  const Groups ranks_of_node(machine.nodes_of(mapping), machine.node_count());
  for (int node = 0; node < machine.node_count(); ++node) {
    const auto ranks = ranks_of_node[node];
    std::vector<int> slots(ranks.size());
    std::ranges::transform(ranks, slots.begin(), [&](int rank) { return mapping[rank]; });
    std::ranges::sort(slots);
    for (int i = 0; i < length(slots); ++i) mapping[ranks[i]] = slots[i];
  }
  return mapping;
}

Machine with_mixed_nodes_fixed(Machine machine) {
  std::vector<int>& kinds = machine.kind_of_slot;
  if (kinds.empty()) return machine;
  const Groups slots_of_node(machine.node_of_slot, machine.node_count());
  int last_kind = std::ranges::max(kinds);
  for (int node = 0; node < machine.node_count(); ++node) {
    const auto slots = slots_of_node[node];
    if (std::ranges::all_of(slots, [&](int slot) { return kinds[slot] == kinds[slots[0]]; }))
      continue;
    for (const int slot : slots) kinds[slot] = ++last_kind;
  }
  return machine;
}

}  // namespace georank
