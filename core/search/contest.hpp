#pragma once

#include <memory>
#include <string_view>

#include "core/cost/decision.hpp"
#include "core/search/gpu_rule.hpp"

namespace georank {

/// A job's mapping, and why it is that one.
struct Choice {
  Mapping mapping;
  /// If no rank moves, this is why the most tempting mapping was turned down.
  Reason reason = Reason::kGainsTooLittle;
  /// In the launcher's order, and under the mapping.
  Reading claim;
  /// Set if the kinds of slot cost a gain: from the mapping to the best one without them.
  std::optional<Reading> without_kinds = std::nullopt;
  /// How long the search took, if it was timed.
  double seconds = 0;
  /// The fewest off-node bytes of any mapping that only its cost has kept from winning.
  double fewest_off_node_bytes = 0;
  /// Set if a second search has told what the GPU rule costs.
  std::optional<GpuCost> gpu_cost = std::nullopt;

  [[nodiscard]] double fewest_bytes_share() const {
    const double chosen = claim.after.off_node_volume;
    return fewest_off_node_bytes < chosen ? fewest_off_node_bytes / chosen : 1;
  }
};

/// Holds mappings against the launcher's order, and keeps the one that gains most.
class Contest {
 public:
  Contest(const Pattern& pattern, const Machine& machine, const Standard& standard);

  /// Rules the launcher's order out. The first mapping to enter then takes its place, and stays
  /// unless a later one beats it.
  void rule_out_launcher(Reason reason) { ruled_out_by_ = reason; }

  /// `name` is for the debug log.
  void enter(std::string_view name, Mapping mapping);

  /// Takes the mapping if it spreads the work clearly better than the one that leads, and costs at
  /// most `least_gain` more. Returns whether it did.
  bool enter_to_spread_work(Mapping mapping, double least_gain);

  /// Of the mappings that lost only by a fuller node, the one that would gain most. It is empty
  /// unless that is more than the leader gains.
  [[nodiscard]] Mapping best_overfull() const {
    return overfull_gain_ > best_gain_ ? overfull_ : Mapping{};
  }

  [[nodiscard]] const Mapping& baseline() const { return baseline_->mapping(); }
  /// The winner so far, or else the launcher's order.
  [[nodiscard]] MappedTraffic& leader() const { return best_ ? *best_ : *launcher_; }
  [[nodiscard]] bool has_winner() const { return best_ != nullptr; }
  [[nodiscard]] const PricedMetrics& launcher_metrics() { return launcher_->metrics(); }
  [[nodiscard]] Choice finish();

 private:
  const Pattern& pattern_;
  const Machine& machine_;
  Standard standard_;
  std::optional<Reason> ruled_out_by_;
  std::shared_ptr<MappedTraffic> launcher_;
  /// The mapping to beat.
  std::shared_ptr<MappedTraffic> baseline_;
  std::shared_ptr<MappedTraffic> best_;
  double best_gain_ = 0;
  Mapping overfull_;
  double overfull_gain_ = 0;
  /// Of the mappings that were turned down, the one with the fewest off-node bytes.
  Reason refusal_ = Reason::kGainsTooLittle;
  double refused_bytes_;
  double fewest_bytes_;
};

}  // namespace georank
