#include "core/refine/rank_classes.hpp"

#include <algorithm>

namespace georank {

std::vector<int> places_in_nodes(const Machine& machine) {
  std::vector<int> seen(machine.node_count());
  std::vector<int> places = machine.node_of_slot;
  for (int& place : places) place = seen[place]++;
  return places;
}

RankClasses classes_by_remainder(const Machine& machine, int modulus) {
  const int count = std::min(modulus, machine.slot_count());
  if (count <= 1) return {};
  RankClasses classes{count, sequence(machine.slot_count()), places_in_nodes(machine)};
  for (int& value : classes.of_rank) value %= count;
  for (int& value : classes.of_slot) value %= count;
  return classes;
}

bool allows_launcher_order(const RankClasses& classes, const Machine& machine) {
  if (!classes.constrains() || classes.keeps_launcher_counts) return true;
  const Groups slots(machine.node_of_slot, machine.node_count());
  for (int node = 0; node < machine.node_count(); ++node) {
    std::vector<int> counts(classes.count);
    for (const int slot : slots[node]) ++counts[classes.of_rank[slot]];
    if (std::ranges::max(counts) - std::ranges::min(counts) > 1) return false;
  }
  return true;
}

bool spreads_remainders(const Mapping& mapping, const Machine& machine, int modulus) {
  if (modulus <= 1) return true;
  const Machine by_rank = machine.subset(mapping);
  return allows_launcher_order(classes_by_remainder(by_rank, modulus), by_rank);
}

}  // namespace georank
