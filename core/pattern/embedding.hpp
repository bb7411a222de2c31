#pragma once

#include "core/pattern/graph.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// Gives each vertex a point in three dimensions, so that distances follow path lengths. This is
/// multidimensional scaling on the distances to a few far-apart pivots. Components that are not
/// connected lie side by side along the first axis.
Points infer_coordinates(const Graph& graph);

}  // namespace georank
