#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// Makes an assignment that fills every site also meet the problem's other constraints: rank 0 is
/// on the site of slot 0, and every site has its share of each class of ranks. `graph` is the
/// pattern's, or its heavy edges.
void meet_constraints(const Problem& problem, const Graph& graph, Assignment& assignment);

}  // namespace georank
