#pragma once

#include "core/base/random.hpp"
#include "core/refine/annealing.hpp"
#include "core/refine/problem.hpp"

namespace georank {

/// Anneals single ranks across the borders of their tiles, and returns the result, which may be
/// worse. Rank 0 stays where it is.
///
/// Sites may be over or under their capacity meanwhile, at a price, so that ranks can flow around
/// cycles of sites that no exchange of two would find. A site pays a penalty for sending more than
/// the busiest one did at the start.
Assignment move_ranks(const Problem& problem, const Schedule& schedule, Random& random,
                      Assignment assignment);

}  // namespace georank
