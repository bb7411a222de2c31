#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/base/numbers.hpp"

namespace georank {

/// A list of points with the same number of coordinates.
template <class Coordinate>
struct PointList {
  int dimensions = 0;
  std::vector<Coordinate> values;

  PointList() = default;
  PointList(int count, int axes)
      : dimensions(axes), values(static_cast<std::size_t>(count) * axes) {}

  [[nodiscard]] int size() const {
    return dimensions == 0 ? 0 : static_cast<int>(values.size() / dimensions);
  }
  [[nodiscard]] bool empty() const { return values.empty(); }

  [[nodiscard]] std::span<const Coordinate> operator[](std::size_t point) const {
    return {values.data() + point * dimensions, static_cast<std::size_t>(dimensions)};
  }
  std::span<Coordinate> operator[](std::size_t point) {
    return {values.data() + point * dimensions, static_cast<std::size_t>(dimensions)};
  }

  void push_back(std::span<const Coordinate> point) {
    values.insert(values.end(), point.begin(), point.end());
  }

  [[nodiscard]] PointList subset(std::span<const int> chosen) const {
    PointList result(0, dimensions);
    result.values.reserve(chosen.size() * dimensions);
    for (const int point : chosen) result.push_back((*this)[point]);
    return result;
  }
};

using Points = PointList<double>;

}  // namespace georank
