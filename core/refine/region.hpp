#pragma once

#include <vector>

#include "core/pattern/points.hpp"
#include "core/refine/packed_graph.hpp"

namespace georank {

/// What an annealer works on: vertices that move among the sites that they start on, and fixed
/// vertices elsewhere that they have edges to. Regions with no site in common can be annealed at
/// the same time.
struct Region {
  /// The kind of a vertex that must stay on its site.
  static constexpr int kPinned = -1;

  PackedGraph graph;
  /// The site of each vertex of the graph, and then of each fixed vertex.
  std::vector<int> sites;
  /// For each vertex of the graph. Only vertices of one kind can take each other's places.
  std::vector<int> kinds;
  /// What the annealer of ranks has learned so far: the price of a place, for each site of the
  /// machine and each kind.
  PointList<int> prices;
};

}  // namespace georank
