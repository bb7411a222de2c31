#pragma once

#include "core/base/random.hpp"
#include "core/partition/anchor.hpp"
#include "core/partition/multi_jagged.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// Bisects the sites by geometry and the graph by its edges, in step, down to single sites. Edges
/// that have already been cut pull their vertices toward the half that is nearer to the other end.
/// On a torus or mesh, `periods` holds the length of each axis that wraps around, and 0 for others.
/// Each bisection is the best of `tries`, and of the vertices' own order. Returns the site of each
/// vertex.
std::vector<int> recursive_map(const Graph& graph, const Anchor& anchor, const Target& target,
                               std::span<const double> periods, int tries, Random& random);

}  // namespace georank
