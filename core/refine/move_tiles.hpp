#pragma once

#include <optional>

#include "core/base/random.hpp"
#include "core/refine/annealing.hpp"
#include "core/refine/problem.hpp"

namespace georank {

/// Ranks in tiles, and tiles on sites. The tiles on a site fill it exactly.
struct Layout {
  std::vector<int> tile_of_rank;
  std::vector<int> site_of_tile;

  /// One tile for each site.
  static Layout of_sites(Assignment assignment, int sites) {
    return {std::move(assignment), sequence(sites)};
  }

  [[nodiscard]] Assignment assignment() const {
    Assignment sites = tile_of_rank;
    for (int& site : sites) site = site_of_tile[site];
    return sites;
  }
};

/// Anneals the places of whole tiles: a tile changes places with one of the same size, close to one
/// of its neighbours. `nearby` is from nearby_sites. Nothing if that found no fewer hops.
std::optional<Layout> move_tiles(const Problem& problem, const PointList<int>& nearby,
                                 const Schedule& schedule, Random& random, const Layout& layout);

}  // namespace georank
