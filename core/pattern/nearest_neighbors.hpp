#pragma once

#include "core/pattern/graph.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// Joins the points that are among each other's nearest, two for each dimension.
Graph nearest_neighbor_graph(const Points& points);

}  // namespace georank
