#pragma once

#include <limits>

#include "core/metrics/metrics.hpp"
#include "core/pattern/pattern.hpp"
#include "core/refine/problem.hpp"

namespace georank {

/// How a mapping compares with the baseline, which is the launcher's order.
struct Rating {
  double weighted_hops = std::numeric_limits<double>::infinity();
  double off_node_volume = 0;
  /// The load of the busiest link, and of the busiest node, over that in the baseline.
  double link_ratio = 1;
  double node_ratio = 1;
  /// The same for the off-node volume, if the problem holds it down.
  double volume_ratio = 1;

  [[nodiscard]] bool overloads_link() const;
  [[nodiscard]] bool overloads_node() const;
  [[nodiscard]] bool overloads() const { return overloads_link() || overloads_node(); }
  /// The search may pass through a mapping that is not allowed, but never returns one.
  [[nodiscard]] bool is_allowed() const;

  /// The weighted hops, with a surcharge for any overload. Lower is better.
  [[nodiscard]] double penalised_hops() const;
};

/// Whether the busiest link of `metrics` is busier than that of `baseline`.
bool overloads_link(const Metrics& metrics, const Metrics& baseline);

/// Rates solutions of one problem against a baseline.
class Objective {
 public:
  Objective(const Problem& problem, const Mapping& baseline);

  /// Before the ranks have slots, each site counts as one node. The hops and the loads of the links
  /// are already those of the mapping.
  [[nodiscard]] Rating rate(const Assignment& assignment) const;

  /// Corrects the rating of an assignment for the nodes that `mapping` gives its ranks.
  [[nodiscard]] Rating rate_nodes(const Mapping& mapping, Rating rating) const;

  [[nodiscard]] Rating baseline_rating() const {
    return {baseline_.weighted_hops, baseline_nodes_.total};
  }

 private:
  /// The volume that leaves nodes, in all and at the busiest.
  struct NodeVolumes {
    double total = 0;
    double most = 0;
  };

  [[nodiscard]] Metrics measure_sites(const Assignment& assignment) const;
  [[nodiscard]] NodeVolumes measure_nodes(const Mapping& mapping) const;

  const Problem& problem_;
  /// One slot of each site.
  Mapping slot_of_site_;
  Metrics baseline_;
  NodeVolumes baseline_nodes_;
};

}  // namespace georank
