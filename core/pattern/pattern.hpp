#pragma once

#include <optional>
#include <string>

#include "core/pattern/graph.hpp"
#include "core/pattern/grid.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// A program's communication: the graph of its ranks and, where known, their geometry.
struct Pattern {
  Graph graph;
  /// One point for each rank, or none.
  Points points;
  /// If set, `points` holds each rank's cell in this grid, in whatever order the ranks are.
  std::optional<Grid> grid;
  /// The graph has edges or weights that the grid does not tell.
  bool is_irregular = false;

  static Pattern of_grid(const Grid& grid);

  /// Looks for a grid in the graph. Failing that, the geometry is `points`, if any.
  static Pattern of_graph(Graph graph, Points points = {});

  /// Points alone: each is taken to talk to its nearest neighbours.
  static Pattern of_points(Points points);

  [[nodiscard]] int size() const { return graph.size(); }
  /// Whether the grid accounts for all of the graph, with nothing like the seams of a sphere.
  [[nodiscard]] bool is_plain_grid() const { return grid && !is_irregular; }
  [[nodiscard]] Pattern subset(std::span<const int> ranks) const;
  [[nodiscard]] std::string describe() const;
};

}  // namespace georank
