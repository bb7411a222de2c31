#pragma once

#include "core/refine/problem.hpp"
#include "core/search/team.hpp"

namespace georank {

/// Builds many candidates, refines the best few, and returns the best mapping. If the problem's
/// classes allow the launcher's order, the result has no more weighted hops than that, and no
/// busier link. `effort` scales the work, which is counted and never timed.
Mapping search(const Problem& problem, double effort, Team& team);

}  // namespace georank
