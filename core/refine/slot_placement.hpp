#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// Gives each rank a slot of its site. A site's ranks are bisected among its nodes, then among each
/// node's packages, NUMA domains and caches. Rank 0, which must be on its site, gets slot 0, and
/// ranks keep the launcher's slots where that costs nothing.
Mapping place_on_slots(const Problem& problem, const Assignment& assignment);

/// The launcher's order, changed only inside nodes and only where that keeps more traffic within
/// packages, NUMA domains and caches.
Mapping place_within_nodes(const Problem& problem);

}  // namespace georank
