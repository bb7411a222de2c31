#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// Gives each rank a slot of its site. A site's ranks are bisected among its nodes, then among each
/// node's packages, NUMA domains and caches. `assignment` must meet the problem's constraints. Rank
/// 0 gets slot 0, slots get the classes that they prefer before anything inside a node counts, and
/// ranks keep the launcher's slots where that costs nothing.
Mapping place_on_slots(const Problem& problem, const Assignment& assignment);

/// The launcher's order if the problem's classes allow it, and otherwise one close to it that they
/// allow.
Mapping baseline_mapping(const Problem& problem);

/// The baseline, changed only inside nodes, and only where that gives more slots the class that
/// they prefer or keeps more traffic within packages, NUMA domains and caches.
Mapping place_as_launched(const Problem& problem);

}  // namespace georank
