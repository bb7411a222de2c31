#pragma once

#include <algorithm>
#include <optional>

#include "core/partition/multi_jagged.hpp"
#include "core/refine/layout.hpp"
#include "core/refine/objective.hpp"

namespace georank {

/// What all stages of one search share and only read. Work is counted in arcs visited.
struct SearchContext {
  SearchContext(const Problem& searched, double search_effort);

  /// The pattern's graph, without edges that are too light to matter.
  [[nodiscard]] const Graph& graph() const {
    return heavy_edges ? *heavy_edges : problem.pattern.graph;
  }

  [[nodiscard]] Target target() const {
    return {site_points, problem.sites.capacities, !problem.machine.spec.is_lattice()};
  }
  [[nodiscard]] bool is_flat() const { return problem.machine.spec.kind == NetworkKind::kFlat; }

  [[nodiscard]] Layout layout(Assignment assignment) const {
    return Layout::of_sites(std::move(assignment), problem.sites.count());
  }

  [[nodiscard]] Assignment launched_sites() const { return problem.sites_of(baseline); }

  /// How many jobs of `work_each` fit into a share of the work, within bounds.
  [[nodiscard]] int affordable(double share, double work_each, int least, int most) const {
    return static_cast<int>(std::clamp<double>(share * work / work_each, least, most));
  }

  /// The work of one look at every edge.
  [[nodiscard]] double pass_work() const;
  /// The work of cutting this many points down to sites by planes.
  [[nodiscard]] double cutting_work(int points) const;
  /// The work of cutting a graph down to sites by multilevel bisection.
  [[nodiscard]] double bisection_work(const Graph& bisected, int tries) const;

  const Problem& problem;
  double effort;
  /// The sites, on a torus unrolled at its gaps.
  Points site_points;
  /// For each axis of a torus or mesh, the length of its ring, or 0 if it does not wrap around.
  std::vector<double> periods;
  /// For each site, some that are close to it.
  PointList<int> nearby;
  /// The launcher's order, changed as little as the problem's constraints allow.
  Mapping baseline;
  Objective objective;
  std::optional<Graph> heavy_edges;
  /// The work of the whole search.
  double work;
};

/// The heavy edges of `graph`, if enough others are negligible beside `cut`, which is the weight
/// that a mapping at hand sends between sites.
std::optional<Graph> heavy_edges_of(const Graph& graph, double cut);

}  // namespace georank
