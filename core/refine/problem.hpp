#pragma once

#include "core/machine/distances.hpp"
#include "core/machine/sites.hpp"
#include "core/partition/anchor.hpp"
#include "core/pattern/pattern.hpp"

namespace georank {

/// A pattern and a machine of the same size, with what every stage derives from them.
struct Problem {
  Problem(const Pattern& job_pattern, const Machine& job_machine);
  Problem(const Problem&) = delete;
  Problem& operator=(const Problem&) = delete;

  /// The weighted hops of any graph whose vertices are on sites.
  [[nodiscard]] double cost(const Graph& graph, std::span<const int> site_of_vertex) const;

  /// The same, plus the cost of moving the anchored vertex to its site.
  [[nodiscard]] double cost(const Graph& graph, std::span<const int> site_of_vertex,
                            const Anchor& tie) const {
    return cost(graph, site_of_vertex) +
           tie.weight * distances(site_of_vertex[tie.vertex], tie.site);
  }

  const Pattern& pattern;
  const Machine& machine;
  Sites sites;
  Distances distances;
  /// Of rank 0 to the site of slot 0.
  Anchor anchor;
};

}  // namespace georank
