#pragma once

#include <array>
#include <map>

#include "core/cost/cost.hpp"
#include "core/metrics/collective_flows.hpp"
#include "core/pattern/pattern.hpp"

namespace georank {

/// The same traffic under two mappings, as one choice of MPI's algorithms would make it.
struct Reading {
  PricedMetrics before;
  PricedMetrics after;
};

/// Traffic under one mapping. It keeps what has been worked out, since one mapping is often held
/// against several others. The pattern, or the model, and the machine must outlive it.
class MappedTraffic {
 public:
  /// Of a learned pattern, this covers all that was recorded.
  MappedTraffic(const Pattern& pattern, const Machine& machine, Mapping mapping);
  /// For pairs that have been tallied already. `mapping` places the members of the collectives.
  MappedTraffic(CostTally pairs, const CollectiveModel& collectives, Mapping mapping);

  [[nodiscard]] const Mapping& mapping() const { return mapping_; }
  const PricedMetrics& metrics(const Assumptions& assumed = {});

  /// The likeliest reading comes first. Where algorithms are unsure, those follow under which the
  /// change from `before` gains least in off-node bytes and in each reading of the cost. Those of
  /// the pattern's rivals come last.
  std::vector<Reading> readings_against(MappedTraffic& before);

 private:
  /// Off-node bytes, and the two readings of the cost summed over the nodes. Unlike the cost
  /// itself, these add up from one collective to the next.
  using Sums = std::array<double, 3>;

  struct Outcome {
    PricedMetrics metrics;
    Sums sums;
  };

  void visit_collectives(const CollectiveModel& model, const Assumptions& assumed,
                         const VisitFlow& visit) const;
  const Outcome& outcome(const Assumptions& assumed);
  /// For each open question and each of its algorithms, what those calls alone come to.
  const std::map<int, std::vector<Sums>>& sums_by_algorithm();
  Assumptions least_favourable(MappedTraffic& before, int sum);

  CostTally pairs_;
  /// Null if there are none.
  const CollectiveModel* collectives_ = nullptr;
  bool counts_messages_ = true;
  Mapping mapping_;
  Amounts fullest_ = {};
  std::vector<MappedTraffic> rivals_;
  std::map<Assumptions, Outcome> outcomes_;
  std::map<int, std::vector<Sums>> sums_by_algorithm_;
};

/// By the likeliest reading.
inline PricedMetrics measure(const Pattern& pattern, const Machine& machine,
                             const Mapping& mapping) {
  return MappedTraffic(pattern, machine, mapping).metrics();
}

std::vector<Reading> compare(const Pattern& pattern, const Machine& machine, const Mapping& before,
                             const Mapping& after);

}  // namespace georank
