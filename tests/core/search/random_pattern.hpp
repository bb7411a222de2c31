#pragma once

#include "tests/core/support.hpp"

namespace georank::test {

/// A small grid, sparse graph, dense graph or set of points.
inline Pattern random_pattern(Random& random) {
  const int size = 1 + random.below(60);
  Points points(size, 1 + random.below(4));
  // So few values give many duplicates.
  for (double& value : points.values) value = random.below(3);
  Grid grid = Grid::with_faces(random_extents(random, 3, 5));
  for (auto&& is_periodic : grid.periodic) is_periodic = random.below(2) == 1;
  switch (random.below(4)) {
    case 0:
      return Pattern::of_points(points);
    case 1:
      return Pattern::of_graph(random_graph(random, size, random.below(4 * size)));
    case 2:
      return Pattern::of_graph(random_graph(random, size, size * size), points);
    default:
      return Pattern::of_grid(grid);
  }
}

}  // namespace georank::test
