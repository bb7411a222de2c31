#pragma once

#include "core/base/random.hpp"
#include "core/refine/annealing.hpp"
#include "core/refine/load_limits.hpp"

namespace georank {

/// Anneals a region whose vertices are tiles of ranks, or single ranks. A tile changes places with
/// one of its kind that is on, or close to, the site of one of its neighbours. `nearby` comes from
/// `nearby_sites`. The result may be worse than the start.
void move_tiles(const Problem& problem, const PointList<int>& nearby, const LoadLimits& limits,
                const Schedule& schedule, Random& random, Region& region);

/// The work of offering every tile of a graph one exchange.
inline double tile_sweep_work(const PackedGraph& graph) {
  return 2.0 * static_cast<double>(graph.arc_count()) + 8.0 * graph.size();
}

}  // namespace georank
