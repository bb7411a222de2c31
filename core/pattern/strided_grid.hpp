#pragma once

#include <optional>

#include "core/pattern/grid.hpp"

namespace georank {

struct GridFit {
  /// Its stencil holds the median weight at each offset.
  Grid grid;
  /// The weight by which the graph differs from the grid's own, as a share of the graph's.
  /// Edges of hubs, such as a rank 0 that everyone writes to, are left out.
  double misfit = 0;

  /// Above this misfit, a grid still gives the geometry but the graph gives the weights.
  static constexpr double kMostMisfit = 0.15;

  /// Whether traffic that fits this grid is evidence of a grid. Along an axis of two, or a ring of
  /// three, all cells are neighbours, so a butterfly or any dense pattern fits a few such axes.
  [[nodiscard]] bool is_convincing() const;
};

/// How well a grid of these extents and order explains the graph. Finds its periods and stencil.
std::optional<GridFit> fit_grid(const Graph& graph, const std::vector<int>& extents, Order order);

/// Finds a grid whose cells are numbered axis by axis. The result is in column order: the row
/// order of the reversed extents is the same grid.
std::optional<GridFit> find_strided_grid(const Graph& graph);

}  // namespace georank
