#include "core/refine/slot_classes.hpp"

#include <algorithm>

namespace georank {
namespace {

/// Hands out one node's `supply` of each class to its slots, which are in ascending order.
void deal_in_node(const RankClasses& classes, std::span<const int> slots, std::vector<int> supply,
                  std::vector<int>& class_of_slot) {
  std::vector<int> unserved;
  for (const int slot : slots) {
    const int wanted = slot == 0 ? classes.of_rank[0] : classes.of_slot[slot];
    if (supply[wanted] == 0) {
      unserved.push_back(slot);
      continue;
    }
    --supply[wanted];
    class_of_slot[slot] = wanted;
  }
  int spare = 0;
  for (const int slot : unserved) {
    while (supply[spare] == 0) ++spare;
    --supply[spare];
    class_of_slot[slot] = spare;
  }
}

}  // namespace

void deal_classes(const Problem& problem, std::span<const int> ranks, std::span<const int> slots,
                  std::vector<int>& class_of_slot) {
  const RankClasses& classes = problem.classes;
  const std::vector<int>& node_of_slot = problem.machine.node_of_slot;
  // The nodes take turns in a cycle through the classes, which starts with the commonest.
  std::vector<int> counts(classes.count);
  for (const int rank : ranks) ++counts[classes.of_rank[rank]];
  auto cycle = sequence(classes.count);
  std::ranges::stable_sort(cycle, std::greater(), [&](int kind) { return counts[kind]; });

  std::vector<int> by_node(slots.begin(), slots.end());
  std::ranges::sort(by_node, {}, [&](int slot) {
    return std::pair(node_of_slot[slot] == node_of_slot[0] ? -1 : node_of_slot[slot], slot);
  });
  for (int first = 0, end = 0; first < length(by_node); first = end) {
    std::vector<int> supply(classes.count);
    const int node = node_of_slot[by_node[first]];
    for (; end < length(by_node) && node_of_slot[by_node[end]] == node; ++end) {
      ++supply[classes.keeps_launcher_counts ? classes.of_rank[by_node[end]]
                                             : cycle[end % classes.count]];
    }
    deal_in_node(classes, std::span(by_node).subspan(first, end - first), std::move(supply),
                 class_of_slot);
  }
}

}  // namespace georank
