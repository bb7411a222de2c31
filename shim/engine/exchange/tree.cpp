#include "shim/engine/exchange/tree.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"

namespace georank::shim {
namespace {

/// Adds the neighbours along one coordinate, of which `rank_at` gives the ranks, or -1.
template <class RankAt>
void add_neighbors(int own, int count, bool has_children, const RankAt& rank_at, Tree& tree) {
  for (int bit = 1; bit < count; bit *= 2) {
    const int other = (own ^ bit) < count ? rank_at(own ^ bit) : -1;
    has_children = has_children && (own & bit) == 0;
    if (other < 0) continue;
    if ((own & bit) != 0) tree.above.push_back(other);
    if (has_children) tree.children.push_back(other);
    tree.is_above_others = tree.is_above_others || (own & bit) == 0;
  }
}

}  // namespace

Tree Tree::of(int rank, int size) {
  Tree tree;
  add_neighbors(
      rank, size, true, [](int other) { return other; }, tree);
  return tree;
}

Tree Tree::of(int rank, std::span<const int> node_of_rank) {
  // Nodes are numbered in the order of their first ranks.
  std::vector<int> number_of_node(std::ranges::max(node_of_rank) + 1, -1);
  int node_count = 0;
  std::vector<int> nodes(node_of_rank.begin(), node_of_rank.end());
  for (int& node : nodes) {
    if (number_of_node[node] < 0) number_of_node[node] = node_count++;
    node = number_of_node[node];
  }
  const Groups ranks_of_node(nodes, node_count);
  const auto mates = ranks_of_node[nodes[rank]];
  const auto place = static_cast<int>(std::ranges::find(mates, rank) - mates.begin());
  Tree tree;
  add_neighbors(
      place, length(mates), true, [&](int other) { return mates[other]; }, tree);
  add_neighbors(
      nodes[rank], node_count, place == 0,
      [&](int node) {
        return place < length(ranks_of_node[node]) ? ranks_of_node[node][place] : -1;
      },
      tree);
  return tree;
}

}  // namespace georank::shim
