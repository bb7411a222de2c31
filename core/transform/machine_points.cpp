#include "core/transform/machine_points.hpp"

#include <algorithm>

#include "core/base/error.hpp"

namespace georank {
namespace {

/// The first used coordinate after the largest gap around the ring.
int after_largest_gap(const PointList<int>& positions, int axis, int extent) {
  std::vector<bool> is_used(extent);
  for (int site = 0; site < positions.size(); ++site) is_used[positions[site][axis]] = true;
  std::vector<int> used;
  for (int coordinate = 0; coordinate < extent; ++coordinate) {
    if (is_used[coordinate]) used.push_back(coordinate);
  }
  int start = used.front();
  int largest = used.front() + extent - used.back();
  for (int i = 1; i < length(used); ++i) {
    if (used[i] - used[i - 1] <= largest) continue;
    largest = used[i] - used[i - 1];
    start = used[i];
  }
  return start;
}

/// One axis as tables by coordinate: where each router lies, and where its box begins.
struct Ruler {
  std::vector<double> router;
  std::vector<double> box;
};

Ruler make_ruler(const NetworkSpec& network, const PointList<int>& positions,
                 const MachineTransform& transform, int axis) {
  const int extent = network.extents[axis];
  const int box = transform.box.empty() ? 1 : transform.box[axis];
  const bool shifts = transform.shift && network.wraps(axis);
  const int start = shifts ? after_largest_gap(positions, axis, extent) / box * box : 0;
  Ruler ruler{std::vector<double>(extent), std::vector<double>(extent)};
  double distance = 0;
  for (int step = 0; step < extent; ++step) {
    const int coordinate = (start + step) % extent;
    ruler.router[coordinate] = distance;
    ruler.box[coordinate] = ruler.router[coordinate / box * box];
    distance += transform.scale ? 1 / network.bandwidth(axis, coordinate) : 1;
  }
  return ruler;
}

void check(const NetworkSpec& network, const MachineTransform& transform) {
  const int axes = length(network.extents);
  for (const int axis : transform.ignored_axes) {
    if (axis >= axes) reject("ignore-axes: ", network.name(), " has no axis ", axis);
  }
  if (!transform.box.empty() && length(transform.box) != axes) {
    reject("box: ", join(transform.box, "x"), " does not have the ", axes, " axes of ",
           network.name());
  }
}

}  // namespace

Points machine_points(const NetworkSpec& network, const PointList<int>& positions,
                      const MachineTransform& transform) {
  const int axes = positions.dimensions;
  if (!network.is_lattice()) {
    Points points(0, axes);
    points.values.assign(positions.values.begin(), positions.values.end());
    return points;
  }
  check(network, transform);
  // Enough to make any step between boxes longer than any distance inside one.
  constexpr double kBoxWeight = 1024;
  const bool boxed = !transform.box.empty();
  Points points(positions.size(), boxed ? 2 * axes : axes);
  for (int axis = 0; axis < axes; ++axis) {
    if (std::ranges::count(transform.ignored_axes, axis) > 0) continue;
    const Ruler ruler = make_ruler(network, positions, transform, axis);
    for (int site = 0; site < positions.size(); ++site) {
      const int coordinate = positions[site][axis];
      points[site][axis] = boxed ? kBoxWeight * ruler.box[coordinate] : ruler.router[coordinate];
      if (boxed) points[site][axes + axis] = ruler.router[coordinate] - ruler.box[coordinate];
    }
  }
  return points;
}

}  // namespace georank
