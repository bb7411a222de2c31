#pragma once

#include <span>
#include <vector>

#include "core/partition/cutter.hpp"

namespace georank {

enum class Curve { kZ, kGray, kFlippedZ, kModifiedFlippedZ, kHilbert };

struct CutOptions {
  Curve curve = Curve::kFlippedZ;
  /// Cut the axes in turn, and not always the longest.
  bool alternate = false;
  /// Bisect by the largest prime factor p of the number of sites, as (p + 1) / 2 to the rest.
  bool prime_first = false;
  /// Reach single sites in this many levels of multisection. 0 means bisection.
  int depth = 0;
  /// On a switched network, give each of the highest switches one slab along a single axis. That
  /// costs some hops, but keeps the busiest uplink lightest.
  bool top_slabs = false;
  Orientation tasks;
  Orientation sites;
};

/// Sites as the partitioners see them.
struct Target {
  const Points& points;
  /// How many tasks each takes.
  std::span<const int> capacities;
  /// The points are the sorted positions of a switched network, and cuts follow the switches.
  bool is_switched;
};

/// The paper's Algorithms 1 and 2. Cuts the sites and the tasks alike, never through a site, and
/// returns the site of each task.
std::vector<int> multi_jagged(const Points& tasks, const Target& target, const CutOptions& options);

/// Gives the tasks of `order` to the sites of `site_order`, filling one after another.
std::vector<int> fill_in_order(std::span<const int> order, std::span<const int> site_order,
                               std::span<const int> capacities);

}  // namespace georank
