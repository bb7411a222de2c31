#pragma once

#include "core/partition/multi_jagged.hpp"
#include "core/transform/machine_points.hpp"
#include "core/transform/sphere.hpp"

namespace georank {

struct Method {
  /// Search, or else make the paper's one pass with the options below.
  bool is_auto = true;
  /// Scales the work of the search.
  double effort = 1;

  CutOptions cuts;
  MachineTransform machine_transform;
  TaskTransform task_transform = TaskTransform::kNone;
  /// How many orders of the task and machine axes to try.
  int rotations = 1;
};

}  // namespace georank
