#include "core/pattern/grid.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/base/text.hpp"

namespace georank {
namespace {

/// One direction of a stencil entry, as the axes on which it moves.
struct Step {
  std::vector<std::pair<int, int>> moves;
  double weight = 0;
};

std::vector<Step> steps_of(const Grid& grid) {
  std::vector<Step> steps;
  for (const StencilEntry& entry : grid.stencil) {
    for (const int sign : {-1, 1}) {
      Step step{{}, entry.weight};
      for (int axis = 0; axis < grid.dimensions(); ++axis) {
        if (entry.offset[axis] != 0) step.moves.emplace_back(axis, sign * entry.offset[axis]);
      }
      steps.push_back(std::move(step));
    }
  }
  return steps;
}

/// Moves `cell` on to the next cell number.
void next_cell(const Grid& grid, std::vector<int>& cell) {
  for (int i = 0; i < grid.dimensions(); ++i) {
    const int axis = grid.order == Order::kRow ? grid.dimensions() - 1 - i : i;
    if (++cell[axis] < grid.extents[axis]) return;
    cell[axis] = 0;
  }
}

}  // namespace

Grid Grid::with_faces(std::vector<int> extents, std::vector<bool> periodic, Order order) {
  Grid grid{std::move(extents), std::move(periodic), order, {}};
  grid.periodic.resize(grid.extents.size());
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    grid.stencil.push_back({std::vector<int>(grid.extents.size()), 1});
    grid.stencil.back().offset[axis] = 1;
  }
  return grid;
}

std::vector<int> Grid::strides() const {
  std::vector<int> result(extents.size());
  int stride = 1;
  for (int i = 0; i < dimensions(); ++i) {
    const int axis = order == Order::kRow ? dimensions() - 1 - i : i;
    result[axis] = stride;
    stride *= extents[axis];
  }
  return result;
}

Points Grid::cells() const {
  const int count = size();
  Points points(count, dimensions());
  std::vector<int> cell(extents.size());
  for (int number = 0; number < count; ++number, next_cell(*this, cell)) {
    std::ranges::copy(cell, points[number].begin());
  }
  return points;
}

Graph Grid::graph() const {
  const int count = size();
  const auto stride = strides();
  const auto steps = steps_of(*this);
  std::vector<int> cell(extents.size());
  const auto neighbor = [&](int number, const Step& step) {
    for (const auto& [axis, move] : step.moves) {
      int target = cell[axis] + move;
      if (target < 0 || target == extents[axis]) {
        if (!periodic[axis]) return -1;
        target -= move * extents[axis];
      }
      number += (target - cell[axis]) * stride[axis];
    }
    return number;
  };

  Graph result;
  result.reserve(count, steps.size() * count);
  // Only around a short ring can two steps lead to the same cell.
  bool may_repeat = false;
  for (int axis = 0; axis < dimensions(); ++axis) {
    may_repeat = may_repeat || (periodic[axis] && extents[axis] <= 2);
  }
  for (int number = 0; number < count; ++number, next_cell(*this, cell)) {
    for (const Step& step : steps) {
      const int other = neighbor(number, step);
      if (other >= 0 && other != number) result.add_arc(other, step.weight);
    }
    result.end_vertex();
  }
  if (may_repeat) return result.contract(sequence(count), count);
  return result;
}

Grid Grid::of_messages() const {
  Grid grid{extents, periodic, order, {}};
  for (const StencilEntry& entry : stencil) {
    if (entry.messages > 0) grid.stencil.push_back({entry.offset, entry.messages});
  }
  return grid;
}

void Grid::wrap_short_axis(int axis) {
  periodic[axis] = true;
  for (StencilEntry& entry : stencil) {
    if (entry.offset[axis] == 0) continue;
    entry.weight /= 2;
    entry.messages /= 2;
  }
}

std::string Grid::describe() const {
  std::string text =
      concat("grid ", join(extents, "x"), order == Order::kRow ? ", row order" : ", column order");
  if (std::find(periodic.begin(), periodic.end(), true) != periodic.end()) {
    text += ", periodic " + join(std::vector<int>(periodic.begin(), periodic.end()), ",");
  }
  int reach = 0;
  for (const StencilEntry& entry : stencil) {
    reach = std::max(reach, dimensions() - static_cast<int>(std::ranges::count(entry.offset, 0)));
  }
  constexpr std::array kReach{"", "", ", with diagonals", ", with edges and corners"};
  return text + kReach[std::min(reach, 3)];
}

}  // namespace georank
