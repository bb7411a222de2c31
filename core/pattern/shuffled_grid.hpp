#pragma once

#include <optional>

#include "core/pattern/grid.hpp"

namespace georank {

struct ShuffledGrid {
  Grid grid;
  /// The cell of each rank.
  Points cells;
};

/// Finds a grid of face neighbours, whatever the order of its ranks, in the graph or in its
/// heavier edges.
std::optional<ShuffledGrid> find_shuffled_grid(const Graph& graph);

}  // namespace georank
