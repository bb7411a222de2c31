#include "core/partition/strips.hpp"

#include <algorithm>
#include <cmath>

namespace georank {
namespace {

/// The weight that one cell sends through a plane across each axis.
std::vector<double> axis_weights(const Grid& grid) {
  std::vector<double> weights(grid.extents.size(), 1e-9);
  for (const StencilEntry& entry : grid.stencil) {
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      if (entry.offset[axis] != 0) weights[axis] += entry.weight;
    }
  }
  return weights;
}

/// The sides of the box of this volume with the lightest surface that fits in the grid.
std::vector<double> ideal_sides(const Grid& grid, const std::vector<double>& weights,
                                double volume) {
  std::vector<double> sides(weights.size());
  double low = -80;
  double high = 80;
  for (int step = 0; step < 40; ++step) {
    const double middle = (low + high) / 2;
    double filled = 1;
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      sides[axis] = std::clamp<double>(weights[axis] * std::exp(middle), 1, grid.extents[axis]);
      filled *= sides[axis];
    }
    (filled < volume ? low : high) = middle;
  }
  return sides;
}

/// The `most` slab counts that come closest to slabs of width `side`.
std::vector<int> slab_counts(int extent, double side, int most) {
  const double ideal = extent / side;
  std::vector<int> counts;
  const auto nearest = static_cast<int>(std::lround(ideal));
  for (int count = std::max(1, nearest - most); count <= std::min(extent, nearest + most);
       ++count) {
    counts.push_back(count);
  }
  // Among many slabs, the counts that matter are those that give whole widths.
  for (int width = std::max(1, static_cast<int>(side) - 3); width <= side + 3; ++width) {
    counts.insert(counts.end(), {std::max(1, extent / width), (extent + width - 1) / width});
  }
  const auto key = [&](int count) {
    const double unevenness = std::abs(count * std::round(1.0 * extent / count) - extent) / extent;
    return std::pair(
        std::abs(std::log(count / ideal)) + (unevenness > 0 ? 0.2 + 2 * unevenness : 0), count);
  };
  std::ranges::sort(counts, {}, key);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  counts.resize(std::min(length(counts), most));
  return counts;
}

void estimate(const Grid& grid, const std::vector<double>& weights, int tiles, StripShape& shape) {
  const double cells = grid.size();
  const auto cuts_between = [&](double pieces, int axis) {
    return grid.periodic[axis] && pieces > 1 ? pieces : std::max(0.0, pieces - 1);
  };
  double columns = 1;
  double section = 1;
  bool is_even = true;
  double step = 0;
  shape.tile.assign(weights.size(), 0);
  shape.estimated_cut = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (axis == shape.along) continue;
    const int slabs = shape.slabs[axis];
    shape.tile[axis] = 1.0 * grid.extents[axis] / slabs;
    shape.estimated_cut += cuts_between(slabs, axis) * cells / grid.extents[axis] * weights[axis];
    columns *= slabs;
    section *= shape.tile[axis];
    is_even = is_even && grid.extents[axis] % slabs == 0;
  }
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (shape.tile[axis] > 1) {
      step = step == 0 ? weights[axis] / shape.tile[axis]
                       : std::min(step, weights[axis] / shape.tile[axis]);
    }
  }
  // A break between planes is flat; any other has a step in it.
  const double run = shape.tile[shape.along] = cells / tiles / section;
  const bool flat_breaks = is_even && run == std::floor(run);
  const double per_column = tiles / columns;
  const double breaks = cuts_between(per_column, shape.along) +
                        (is_even && per_column == std::floor(per_column) ? 0 : 0.5);
  shape.estimated_cut += columns * breaks * section *
                         (weights[shape.along] * std::min(run, 1.0) + (flat_breaks ? 0 : step));
}

/// Steps through a mixed-radix Gray code, last digit fastest: one digit moves by one each time.
bool snake_on(std::vector<int>& digits, std::vector<int>& directions,
              const std::vector<int>& radices) {
  for (int i = length(digits) - 1; i >= 0; --i) {
    const int next = digits[i] + directions[i];
    if (next >= 0 && next < radices[i]) {
      digits[i] = next;
      return true;
    }
    directions[i] = -directions[i];
  }
  return false;
}

/// The cell numbers of a column's first plane, the narrowest axis fastest so that steps are short.
std::vector<int> cross_section(const Grid& grid, const StripShape& shape,
                               const std::vector<int>& column) {
  const auto strides = grid.strides();
  const auto begin = [&](int axis, int slab) {
    return share_begin(grid.extents[axis], shape.slabs[axis], slab);
  };
  const auto width = [&](int axis) {
    return begin(axis, column[axis] + 1) - begin(axis, column[axis]);
  };
  auto axes = sequence(grid.dimensions());
  std::erase(axes, shape.along);
  std::ranges::stable_sort(axes, {}, width);
  std::vector<int> cells{0};
  for (const int axis : axes) {
    const std::vector<int> lower = std::move(cells);
    cells = {};
    for (int at = begin(axis, column[axis]); at < begin(axis, column[axis] + 1); ++at) {
      for (const int cell : lower) cells.push_back(cell + at * strides[axis]);
    }
  }
  return cells;
}

}  // namespace

std::vector<StripShape> strip_shapes(const Grid& grid, int tiles, int most) {
  const int axes = grid.dimensions();
  const auto weights = axis_weights(grid);
  const auto sides = ideal_sides(grid, weights, 1.0 * grid.size() / tiles);
  const int choices =
      std::clamp(static_cast<int>(std::pow(1000, 1.0 / std::max(1, axes - 1))), 1, 16);
  std::vector<StripShape> shapes;
  for (int along = 0; along < axes; ++along) {
    std::vector<std::vector<int>> counts(axes, {1});
    std::vector<int> radices(axes);
    for (int axis = 0; axis < axes; ++axis) {
      if (axis != along) counts[axis] = slab_counts(grid.extents[axis], sides[axis], choices);
      radices[axis] = length(counts[axis]);
    }
    std::vector<int> digits(axes);
    do {
      StripShape shape{along, std::vector<int>(axes), 0, {}};
      for (int axis = 0; axis < axes; ++axis) shape.slabs[axis] = counts[axis][digits[axis]];
      estimate(grid, weights, tiles, shape);
      if (shape.tile[along] >= 0.75) shapes.push_back(std::move(shape));
    } while (count_on(digits, radices));
  }
  std::ranges::stable_sort(shapes, {}, &StripShape::estimated_cut);
  std::vector<StripShape> distinct;
  for (StripShape& shape : shapes) {
    if (length(distinct) == most) break;
    if (std::ranges::count(distinct, shape.tile, &StripShape::tile) == 0) {
      distinct.push_back(std::move(shape));
    }
  }
  return distinct;
}

std::vector<int> strip_order(const Pattern& pattern, const StripShape& shape) {
  const Grid& grid = *pattern.grid;
  const auto strides = grid.strides();
  std::vector<int> rank_of_cell(pattern.size());
  for (int rank = 0; rank < pattern.size(); ++rank) {
    rank_of_cell[cell_number(pattern.points[rank], strides)] = rank;
  }
  std::vector<int> order;
  order.reserve(pattern.size());
  std::vector<int> column(grid.extents.size());
  std::vector<int> directions(grid.extents.size(), 1);
  const int planes = grid.extents[shape.along];
  bool forward = true;
  do {
    const auto section = cross_section(grid, shape, column);
    for (int step = 0; step < planes; ++step) {
      const int plane = (forward ? step : planes - 1 - step) * strides[shape.along];
      for (const int cell : section) order.push_back(rank_of_cell[plane + cell]);
    }
    forward = !forward;
  } while (snake_on(column, directions, shape.slabs));
  return order;
}

}  // namespace georank
