#pragma once

#include "core/metrics/metrics.hpp"
#include "core/refine/problem.hpp"

namespace georank {

/// Rates mappings, the lower the better: by weighted hops, with a surcharge if the worst link or
/// the worst node is busier than in the launcher's order.
class Objective {
 public:
  explicit Objective(const Problem& problem);

  [[nodiscard]] double rate(const Mapping& mapping) const;

  /// The same before the ranks have slots, with each site taken as one node.
  [[nodiscard]] double estimate(const Assignment& assignment) const;

  [[nodiscard]] double launcher_rating() const { return rating(by_node_, by_node_); }

 private:
  [[nodiscard]] Metrics measure_sites(const Assignment& assignment) const;
  [[nodiscard]] static double rating(const Metrics& metrics, const Metrics& launcher);

  const Problem& problem_;
  /// One slot of each site.
  Mapping slot_of_site_;
  /// The launcher's order.
  Metrics by_node_;
  Metrics by_site_;
};

}  // namespace georank
