#pragma once

#include <utility>
#include <vector>

#include "core/machine/sites.hpp"

namespace georank {

/// Ranks in tiles, and tiles on sites. The tiles on a site fill it exactly.
struct Layout {
  std::vector<int> tile_of_rank;
  std::vector<int> site_of_tile;

  /// One tile for each site.
  static Layout of_sites(Assignment assignment, int sites) {
    return {std::move(assignment), sequence(sites)};
  }

  [[nodiscard]] int tile_count() const { return length(site_of_tile); }

  [[nodiscard]] Assignment assignment() const {
    Assignment sites = tile_of_rank;
    for (int& site : sites) site = site_of_tile[site];
    return sites;
  }
};

}  // namespace georank
