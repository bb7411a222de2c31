#pragma once

#include "core/base/random.hpp"
#include "core/refine/annealing.hpp"
#include "core/refine/load_limits.hpp"

namespace georank {

/// Anneals a region whose vertices are ranks, by moving one at a time to the site of a neighbour.
/// A rank's kind is its class, and `quotas` holds how many ranks of each class each site takes.
///
/// Sites may be over or under their quotas, at a price, so that ranks can flow around cycles of
/// sites that no exchange of two would find. A few still are at the end, for `rebalance` to mend.
/// The result may be worse than the start.
void move_ranks(const Problem& problem, const Quotas& quotas, const LoadLimits& limits,
                const Schedule& schedule, Random& random, Region& region);

}  // namespace georank
