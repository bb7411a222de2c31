#pragma once

#include <vector>

#include "core/machine/networks/network.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// Changes to the coordinates of a torus or mesh that steer the cuts. Hops are not affected.
struct MachineTransform {
  /// Unrolls each ring of a torus at the largest gap in the allocation.
  bool shift = true;
  /// Gives each link a length of one over its bandwidth.
  bool scale = false;
  std::vector<int> ignored_axes;
  /// If given, each coordinate becomes two: of the box, and within it. Boxes are cut apart first.
  std::vector<int> box;
};

/// The points at which the partitioner sees `positions`.
Points machine_points(const NetworkSpec& network, const PointList<int>& positions,
                      const MachineTransform& transform);

}  // namespace georank
