#pragma once

#include "core/refine/problem.hpp"

namespace georank {

/// Brings every site to its capacity, by passing ranks along the cheapest chains of sites from the
/// overfull ones to those with room. Rank 0 stays where it is.
void rebalance(const Problem& problem, Assignment& assignment);

/// Brings rank 0 to the site of slot 0, by exchanging it with one rank there or by exchanging the
/// whole contents of the two sites, whichever costs less.
void pin_first_rank(const Problem& problem, Assignment& assignment);

}  // namespace georank
