#include "core/refine/problem.hpp"

#include <utility>

namespace georank {

Problem::Problem(const Pattern& job_pattern, const Machine& job_machine, RankClasses rank_classes)
    : pattern(job_pattern),
      machine(job_machine),
      classes(std::move(rank_classes)),
      sites(machine),
      distances(machine, sites),
      anchor{0, sites.site_of_slot[0], 2 * pattern.graph.total_weight() / pattern.size()} {
  // An exchange stretches the edges of rank 0 and those of an average rank.
  for (const Arc& arc : pattern.graph.arcs(0)) anchor.weight += arc.weight;
}

double Problem::weighted_hops(const Graph& graph, std::span<const int> site_of_vertex) const {
  return distances.with_lookup([&](const auto& from) {
    double total = 0;
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      const auto hops_to = from(site_of_vertex[vertex]);
      double sum = 0;
      for (const Arc& arc : graph.arcs(vertex)) {
        sum += arc.weight * hops_to(distances.key(site_of_vertex[arc.to]));
      }
      total += sum;
    }
    return total / 2;
  });
}

double Problem::hops_of_move(const Graph& graph, std::span<const int> site_of_vertex, int vertex,
                             int site) const {
  double change = 0;
  for (const Arc& arc : graph.arcs(vertex)) {
    const int other = site_of_vertex[arc.to];
    change += arc.weight * (distances(site, other) - distances(site_of_vertex[vertex], other));
  }
  return change;
}

}  // namespace georank
