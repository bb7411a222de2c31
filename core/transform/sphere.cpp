#include "core/transform/sphere.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.hpp"

namespace georank {
namespace {

std::array<double, 3> onto_cube(std::span<const double> point) {
  const double largest = std::max({std::abs(point[0]), std::abs(point[1]), std::abs(point[2])});
  if (largest == 0) return {};
  return {point[0] / largest, point[1] / largest, point[2] / largest};
}

std::array<double, 2> unfold(const std::array<double, 3>& point) {
  const auto [x, y, z] = point;
  if (x == 1) return {y, z};
  if (y == 1) return {2 - x, z};
  if (x == -1) return {4 - y, z};
  if (y == -1) return {6 + x, z};
  return {y, z > 0 ? 2 - x : x - 2};
}

}  // namespace

Points transform_tasks(const Points& points, TaskTransform transform) {
  if (transform == TaskTransform::kNone) return points;
  if (points.dimensions != 3) {
    reject("task-transform needs 3-D coordinates, and these are ", points.dimensions, "-D");
  }
  Points result(0, transform == TaskTransform::kCube ? 3 : 2);
  for (int task = 0; task < points.size(); ++task) {
    if (transform == TaskTransform::kCube) {
      result.push_back(onto_cube(points[task]));
    } else {
      result.push_back(unfold(onto_cube(points[task])));
    }
  }
  return result;
}

bool lie_on_sphere(const Points& points) {
  if (points.dimensions != 3 || points.empty()) return false;
  const auto radius = [&](int task) {
    return std::hypot(points[task][0], points[task][1], points[task][2]);
  };
  for (int task = 0; task < points.size(); ++task) {
    if (std::abs(radius(task) - radius(0)) >= 0.05 * radius(0)) return false;
  }
  return true;
}

}  // namespace georank
