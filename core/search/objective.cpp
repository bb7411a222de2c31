#include "core/search/objective.hpp"

#include <algorithm>

namespace georank {

Objective::Objective(const Problem& problem)
    : problem_(problem),
      slot_of_site_(problem.sites.count()),
      by_node_(measure(problem.pattern.graph, problem.machine, sequence(problem.pattern.size()))) {
  for (int slot = 0; slot < problem.pattern.size(); ++slot) {
    slot_of_site_[problem.sites.site_of_slot[slot]] = slot;
  }
  by_site_ = measure_sites(problem.sites.site_of_slot);
}

Metrics Objective::measure_sites(const Assignment& assignment) const {
  const Graph& graph = problem_.pattern.graph;
  if (graph.size() > problem_.sites.count()) {
    return measure(graph.contract(assignment, problem_.sites.count()), problem_.machine,
                   slot_of_site_);
  }
  Mapping mapping = assignment;
  for (int& site : mapping) site = slot_of_site_[site];
  return measure(graph, problem_.machine, mapping);
}

double Objective::rating(const Metrics& metrics, const Metrics& launcher) {
  // Where hops tie, as between the nodes of one router, less traffic off the node is better.
  const double hops = metrics.weighted_hops + 1e-6 * metrics.off_node_volume;
  const auto ratio = [](double value, double limit) { return limit > 0 ? value / limit : 1; };
  const double busier = std::max(ratio(metrics.max_latency, launcher.max_latency),
                                 ratio(metrics.worst_node_volume, launcher.worst_node_volume));
  return busier > 1 + 1e-9 ? hops * (1.05 + 0.5 * (busier - 1)) : hops;
}

double Objective::rate(const Mapping& mapping) const {
  return rating(measure(problem_.pattern.graph, problem_.machine, mapping), by_node_);
}

double Objective::estimate(const Assignment& assignment) const {
  return rating(measure_sites(assignment), by_site_);
}

}  // namespace georank
