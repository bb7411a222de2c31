#pragma once

#include <array>

#include "core/machine/machine.hpp"
#include "core/pattern/grid.hpp"

namespace georank::test {

/// Nested boxes, from the ranks of a cache up to the nodes of the job.
inline Mapping nested_tiles(const Grid& grid, const std::vector<std::array<int, 3>>& boxes) {
  const Points cells = grid.cells();
  Mapping mapping(grid.size());
  for (int rank = 0; rank < grid.size(); ++rank) {
    std::vector<int> cell(cells[rank].begin(), cells[rank].end());
    int stride = 1;
    for (const auto& box : boxes) {
      for (int axis = 2; axis >= 0; --axis) {
        mapping[rank] += stride * (cell[axis] % box[axis]);
        cell[axis] /= box[axis];
        stride *= box[axis];
      }
    }
  }
  return mapping;
}

}  // namespace georank::test
