#pragma once

#include "core/pattern/points.hpp"

namespace georank {

enum class TaskTransform { kNone, kCube, kFaces };

/// kCube projects 3-D points from the origin onto the cube [-1, 1]^3. kFaces then unfolds that
/// cube into the plane: four faces in a row, so that the row's two ends are neighbours, and the
/// two polar faces above and below the first.
Points transform_tasks(const Points& points, TaskTransform transform);

/// Whether the points are 3-D and about equally far from the origin.
bool lie_on_sphere(const Points& points);

}  // namespace georank
