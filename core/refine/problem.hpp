#pragma once

#include "core/machine/distances.hpp"
#include "core/machine/sites.hpp"
#include "core/partition/anchor.hpp"
#include "core/pattern/pattern.hpp"
#include "core/refine/rank_classes.hpp"

namespace georank {

/// A pattern and a machine of the same size, with what every stage derives from them.
struct Problem {
  Problem(const Pattern& job_pattern, const Machine& job_machine, RankClasses rank_classes = {});
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  [[nodiscard]] Assignment sites_of(Mapping mapping) const {
    for (int& slot : mapping) slot = sites.site_of_slot[slot];
    return mapping;
  }

  /// The weighted hops of any graph whose vertices are on sites.
  [[nodiscard]] double weighted_hops(const Graph& graph, std::span<const int> site_of_vertex) const;

  /// The same, plus the hops of moving the anchored vertex to its site.
  [[nodiscard]] double weighted_hops(const Graph& graph, std::span<const int> site_of_vertex,
                                     const Anchor& tie) const {
    return weighted_hops(graph, site_of_vertex) +
           tie.weight * distances(site_of_vertex[tie.vertex], tie.site);
  }

  /// The change in weighted hops if `vertex` alone went to `site`.
  [[nodiscard]] double hops_of_move(const Graph& graph, std::span<const int> site_of_vertex,
                                    int vertex, int site) const;

  const Pattern& pattern;
  const Machine& machine;
  RankClasses classes;
  Sites sites;
  Distances distances;
  /// Ties rank 0 to the site of slot 0.
  Anchor anchor;
  /// No result may send more off the nodes than the launcher's order does.
  bool holds_off_node_volume = false;
  /// Below 1 if this is a part of a job, which then gets that share of the whole job's work.
  double share_of_job = 1;
};

}  // namespace georank
