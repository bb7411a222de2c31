#include "core/refine/objective.hpp"

#include <algorithm>

namespace georank {
namespace {

/// Equal loads can differ by this much when they are added up in another order.
constexpr double kRoundingError = 1e-9;

/// Where hops tie, as between the nodes of one router, less traffic off the node is better.
constexpr double kOffNodeTieBreak = 1e-6;

/// Simulated time follows the busiest link or node more closely than the hops. A mapping with a
/// busier one pays a share of its hops: this step, and half of its excess. For a node the step is
/// no higher than the excess, so that a few bytes do not outweigh a real gain.
constexpr double kOverloadStep = 0.05;
constexpr double kSurchargeOfExcess = 0.5;

/// A node that is busier than the baseline's by less than this is not worth a repair.
constexpr double kNodeTolerance = 0.002;

/// Any load counts as twice a limit of zero.
double ratio(double load, double limit) {
  if (limit > 0) return load / limit;
  return load > 0 ? 2 : 1;
}

}  // namespace

bool Rating::overloads_link() const { return link_ratio > 1 + kRoundingError; }
bool Rating::overloads_node() const { return node_ratio > 1 + kNodeTolerance; }

bool Rating::is_allowed() const { return !overloads_link() && volume_ratio <= 1 + kRoundingError; }

double Rating::penalised_hops() const {
  const double hops = weighted_hops + kOffNodeTieBreak * off_node_volume;
  if (is_allowed() && !overloads_node()) return hops;
  const double excess = std::max({link_ratio, node_ratio, volume_ratio}) - 1;
  const double step = is_allowed() ? std::min(kOverloadStep, excess) : kOverloadStep;
  return hops * (1 + step + kSurchargeOfExcess * excess);
}

bool overloads_link(const Metrics& metrics, const Metrics& baseline) {
  return ratio(metrics.max_latency, baseline.max_latency) > 1 + kRoundingError;
}

Objective::Objective(const Problem& problem, const Mapping& baseline)
    : problem_(problem),
      slot_of_site_(problem.sites.count()),
      baseline_nodes_(measure_nodes(baseline)) {
  for (int slot = 0; slot < problem.pattern.size(); ++slot) {
    slot_of_site_[problem.sites.site_of_slot[slot]] = slot;
  }
  baseline_ = measure_sites(problem.sites_of(baseline));
}

Metrics Objective::measure_sites(const Assignment& assignment) const {
  const Graph& graph = problem_.pattern.graph;
  // Contracting first is quicker, but loses the directions.
  if (graph.size() > problem_.sites.count() && !graph.is_directed()) {
    return measure(graph.contract(assignment, problem_.sites.count()), problem_.machine,
                   slot_of_site_);
  }
  Mapping mapping = assignment;
  for (int& site : mapping) site = slot_of_site_[site];
  return measure(graph, problem_.machine, mapping);
}

Objective::NodeVolumes Objective::measure_nodes(const Mapping& mapping) const {
  const std::vector<int> nodes = problem_.machine.nodes_of(mapping);
  std::vector<double> volumes(problem_.machine.node_count());
  for (int rank = 0; rank < length(nodes); ++rank) {
    double leaving = 0;
    for (const Arc& arc : problem_.pattern.graph.arcs(rank)) {
      leaving += arc.weight * static_cast<int>(nodes[arc.to] != nodes[rank]);
    }
    volumes[nodes[rank]] += leaving;
  }
  return {std::accumulate(volumes.begin(), volumes.end(), 0.0) / 2, std::ranges::max(volumes)};
}

Rating Objective::rate(const Assignment& assignment) const {
  const Metrics metrics = measure_sites(assignment);
  return {metrics.weighted_hops, metrics.off_node_volume,
          ratio(metrics.max_latency, baseline_.max_latency),
          ratio(metrics.worst_node_volume, baseline_.worst_node_volume),
          problem_.holds_off_node_volume ? ratio(metrics.off_node_volume, baseline_.off_node_volume)
                                         : 1};
}

Rating Objective::rate_nodes(const Mapping& mapping, Rating rating) const {
  const NodeVolumes volumes = measure_nodes(mapping);
  rating.off_node_volume = volumes.total;
  rating.node_ratio = ratio(volumes.most, baseline_nodes_.most);
  return rating;
}

}  // namespace georank
