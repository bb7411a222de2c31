#pragma once

#include <functional>

#include "core/base/random.hpp"
#include "core/refine/annealing.hpp"
#include "core/refine/region.hpp"
#include "core/search/team.hpp"

namespace georank {

using Annealer = std::function<void(const Schedule&, Random&, Region&)>;

/// How many regions a job on this many sites is annealed in. It is a power of two, and does not
/// depend on the team, or the mapping would.
int region_count(int sites);

/// Shares one anneal among the team, in rounds. Each round cuts the sites into `regions` parts, by
/// planes through `site_points` in new directions, and anneals each part while it sees the others
/// as they were before the round. Every member ends with the same `whole`.
void anneal_in_regions(const Points& site_points, int regions, const Annealer& annealer,
                       const Schedule& schedule, Random& random, Team& team, Region& whole);

}  // namespace georank
