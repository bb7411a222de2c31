#pragma once

#include <span>
#include <vector>

namespace georank::shim {

/// One rank's place in the tree that all of the shim's messages follow. It is binomial inside each
/// node, and binomial over the nodes' first ranks. Rank 0 is the root.
///
/// A rank's neighbours differ from it in one bit of their node's number or of their place on it. So
/// it has about log2(ranks) of them, and all but the nearest have several ways to the root.
struct Tree {
  /// The neighbours that are nearer to the root. The first is the parent.
  std::vector<int> above;
  /// Those with the smallest subtrees first.
  std::vector<int> children;
  /// Whether this rank is above any.
  bool is_above_others = false;

  /// For ranks whose nodes are not known.
  static Tree of(int rank, int size);
  static Tree of(int rank, std::span<const int> node_of_rank);
};

}  // namespace georank::shim
