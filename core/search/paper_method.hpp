#pragma once

#include "core/refine/problem.hpp"
#include "core/search/method.hpp"
#include "core/search/team.hpp"

namespace georank {

/// The paper's mapping, with the rotation that has the least weighted hops.
Mapping map_by_paper(const Problem& problem, const Method& method, Team& team);

}  // namespace georank
