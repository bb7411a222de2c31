#include "core/partition/hilbert.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace georank {
namespace {

/// The place of a cell on the curve, by the method of J. Skilling: undo the reflections and
/// exchanges level by level, then read the interleaved bits as a Gray code.
std::uint64_t hilbert_index(std::vector<std::uint32_t>& cell, int bits) {
  for (int bit = bits - 1; bit > 0; --bit) {
    const std::uint32_t below = (1U << bit) - 1;
    for (std::uint32_t& coordinate : cell) {
      const std::uint32_t is_set = 0U - ((coordinate >> bit) & 1);
      const std::uint32_t exchanged = (cell[0] ^ coordinate) & below & ~is_set;
      cell[0] ^= (below & is_set) | exchanged;
      coordinate ^= exchanged;
    }
  }
  std::uint64_t index = 0;
  for (int bit = bits - 1; bit >= 0; --bit) {
    for (const std::uint32_t coordinate : cell) {
      index = 2 * index + ((index ^ (coordinate >> bit)) & 1);
    }
  }
  return index;
}

}  // namespace

std::vector<int> hilbert_order(const Points& points, const Orientation& orientation) {
  std::vector<double> low(points[0].begin(), points[0].end());
  std::vector<double> high = low;
  bool whole = true;
  for (int point = 0; point < points.size(); ++point) {
    for (int axis = 0; axis < points.dimensions; ++axis) {
      const double value = points[point][axis];
      low[axis] = std::min(low[axis], value);
      high[axis] = std::max(high[axis], value);
      whole = whole && value == std::floor(value);
    }
  }
  auto axes = orientation.axes.empty() ? sequence(points.dimensions) : orientation.axes;
  std::erase_if(axes, [&](int axis) { return low[axis] == high[axis]; });
  if (axes.empty()) return sequence(points.size());

  // Whole coordinates are cells as they are; others are scaled onto as many cells as fit.
  double reach = 0;
  for (const int axis : axes) reach = std::max(reach, high[axis] - low[axis]);
  int bits = std::min(64 / length(axes), 30);
  const double last_cell = std::ldexp(1, bits) - 1;
  double scale = last_cell / reach;
  if (whole && reach <= last_cell) {
    bits = static_cast<int>(std::bit_width(static_cast<std::uint32_t>(reach)));
    scale = 1;
  }

  std::vector<std::pair<std::uint64_t, int>> places;
  places.reserve(points.size());
  std::vector<std::uint32_t> cell(axes.size());
  for (int point = 0; point < points.size(); ++point) {
    for (int i = 0; i < length(axes); ++i) {
      const int axis = axes[i];
      const double value = points[point][axis];
      const bool flipped = ((orientation.flips >> axis) & 1) != 0;
      cell[i] = std::lround(scale * (flipped ? high[axis] - value : value - low[axis]));
    }
    places.emplace_back(hilbert_index(cell, bits), point);
  }
  std::ranges::sort(places);
  std::vector<int> order(places.size());
  std::ranges::transform(places, order.begin(), [](const auto& place) { return place.second; });
  return order;
}

}  // namespace georank
