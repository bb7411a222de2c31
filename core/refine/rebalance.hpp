#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// Brings every site to its quotas, by passing ranks along the cheapest chains of sites from the
/// overfull ones to those with room. `graph` is the pattern's, or its heavy edges. Rank 0 stays
/// where it is, so its site must have a place for it.
void rebalance(const Problem& problem, const Graph& graph, const Quotas& quotas,
               Assignment& assignment);

}  // namespace georank
