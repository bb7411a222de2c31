#pragma once

#include <vector>

#include "core/pattern/pattern.hpp"

namespace georank {

/// A way to tile a grid: cut it into straight columns, run through them to and fro, and break that
/// path wherever a tile is full. Where the numbers divide, the tiles are plain boxes.
struct StripShape {
  /// The axis along which the columns run.
  int along = 0;
  /// The number of slabs on each axis, and 1 on `along`.
  std::vector<int> slabs;
  /// The expected weight of the edges between tiles.
  double estimated_cut = 0;
  /// The mean extent of a tile on each axis.
  std::vector<double> tile;
};

/// Up to `most` different shapes for `tiles` equal tiles, the most promising first.
std::vector<StripShape> strip_shapes(const Grid& grid, int tiles, int most);

/// The ranks of a grid pattern along the shape's path.
std::vector<int> strip_order(const Pattern& pattern, const StripShape& shape);

}  // namespace georank
