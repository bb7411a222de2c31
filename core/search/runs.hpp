#pragma once

#include "core/search/candidates/candidates.hpp"

namespace georank {

/// Where every node needs each value of rank mod N equally often, a run of N consecutive ranks can
/// go anywhere as a whole. This candidate is a search of its own among such runs. If N does not
/// divide the sites' capacities, the runs are shorter and have classes themselves.
void add_runs(const SearchContext& context, Candidates& candidates);

}  // namespace georank
