#pragma once

#include "core/refine/problem.hpp"
#include "core/search/team.hpp"

namespace georank {

/// Builds many candidates, refines the best few, and returns the best mapping. It is never worse
/// than the launcher's order. `effort` scales the work, which is counted and never timed.
Mapping search(const Problem& problem, double effort, Team& team);

}  // namespace georank
