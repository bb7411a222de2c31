#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/pattern/points.hpp"
#include "core/refine/problem.hpp"
#include "core/refine/region.hpp"

namespace georank {

/// Bounds on the weight of the edges that leave groups of sites, which the annealers keep to by a
/// penalty. The groups are the sites themselves and, where given, the switches above them.
struct LoadLimits {
  /// For each site, the switches above it, which are numbered from the count of sites on.
  PointList<int> switches;
  /// For each group, in the weights of the packed graph. Empty if nothing is bounded.
  std::vector<std::int64_t> most;
  /// The penalty for a unit of weight above a limit, in hops.
  int penalty = 1;
  /// Whether a move that adds hops is taken if it removes enough overload. That is slower. Without
  /// it, the penalty only forbids moves.
  bool is_repair = false;
};

/// For each site, the switches of a tree that are above it. Other networks have none.
PointList<int> switches_above(const Problem& problem);

/// The load of each group of `LoadLimits`, kept up to date as vertices move.
class GroupLoads {
 public:
  /// Counts the edges of the region's movable vertices. `limits` must outlive this object.
  GroupLoads(const LoadLimits& limits, const Region& region, int sites);

  [[nodiscard]] std::span<const std::int64_t> loads() const { return loads_; }

  /// Whether the site, or a switch above it, is above its limit.
  [[nodiscard]] bool is_overloaded(int site) const {
    const auto is_above = [&](int group) { return loads_[group] > limits_.most[group]; };
    return is_above(site) || std::ranges::any_of(limits_.switches[site], is_above);
  }

  /// Moves a vertex with these arcs from one site to another, and returns the change in the
  /// penalty. `sites` holds the site of every vertex.
  std::int64_t move(std::span<const PackedGraph::Arc> arcs, const int* sites, int from, int to) {
    std::int64_t change = move_between(arcs, from, to, [&](int vertex) { return sites[vertex]; });
    const PointList<int>& switches = limits_.switches;
    for (int level = 0; level < switches.dimensions; ++level) {
      if (switches[from][level] == switches[to][level]) continue;
      change += move_between(arcs, switches[from][level], switches[to][level],
                             [&](int vertex) { return switches[sites[vertex]][level]; });
    }
    return limits_.penalty * change;
  }

 private:
  template <class GroupOf>
  std::int64_t move_between(std::span<const PackedGraph::Arc> arcs, int from, int to,
                            const GroupOf& group_of) {
    std::int64_t all = 0;
    std::int64_t to_old = 0;
    std::int64_t to_new = 0;
    for (const auto& arc : arcs) {
      const int group = group_of(arc.to);
      all += arc.weight;
      to_old += arc.weight & -static_cast<int>(group == from);
      to_new += arc.weight & -static_cast<int>(group == to);
    }
    return add(from, 2 * to_old - all) + add(to, all - 2 * to_new);
  }

  /// Returns the change in the group's overload.
  std::int64_t add(int group, std::int64_t weight) {
    const std::int64_t before = std::max(loads_[group], limits_.most[group]);
    return std::max(loads_[group] += weight, limits_.most[group]) - before;
  }

  const LoadLimits& limits_;
  std::vector<std::int64_t> loads_;
};

}  // namespace georank
