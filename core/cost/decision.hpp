#pragma once

#include <optional>
#include <span>

#include "core/cost/readings.hpp"
#include "core/pattern/traffic.hpp"

/// The one place that says whether a mapping beats another.
namespace georank {

/// Why ranks move or stay. Those before kGainsTooLittle are for a move, and those from
/// kMoreOffNodeBytes on are losses.
enum class Reason {
  kGains,
  /// The launcher's order breaks the GPU rule, so ranks move whatever that costs.
  kGpuRule,
  /// The busiest node gets clearly less work, for at most `least-gain` of the cost.
  kSpreadsWork,
  /// The user chose the mapping, or the paper's method on a pattern of their own.
  kAsked,
  kGainsTooLittle,
  kMoreOffNodeBytes,
  kBusierLink,
  /// The cost rises with the messages between nodes.
  kMoreMessages,
  kCostsMore,
  /// A node would get clearly more work, memory or output than the fullest had.
  kFullerNode,
  /// The adapters have counted clearly more bytes than in the recorded run.
  kMoreOnWires,
};

/// As summary.json has them, in the same order.
inline constexpr auto kReasonCodes = std::to_array<std::string_view>(
    {"gains", "gpu-rule", "spreads-work", "asked", "gains-too-little", "more-off-node-bytes",
     "busier-link", "more-messages", "costs-more", "fuller-node", "more-on-wires"});

inline std::string_view code_of(Reason reason) { return kReasonCodes[static_cast<int>(reason)]; }
std::optional<Reason> reason_of_code(std::string_view code);
/// Such a move is not made for its traffic, and may add to it.
inline bool is_for_other_ends(Reason reason) {
  return reason == Reason::kGpuRule || reason == Reason::kSpreadsWork;
}
inline bool is_loss(Reason reason) { return reason >= Reason::kMoreOffNodeBytes; }

/// What a mapping must show.
struct Standard {
  /// In percent of the cost.
  double least_gain = 0;
  /// The share by which a figure may rise, for the error of samples and models.
  double tolerance = 0;
  /// Whether more off-node volume is a loss, even at a lower cost.
  bool holds_off_node_volume = false;
  /// What must fall is the work of the busiest node, and not the cost.
  bool seeks_even_work = false;

  /// For weights that a user or a constructor gave. They are exact, and say nothing of an adapter's
  /// load, so it is enough not to lose.
  static Standard for_given_weights() { return {}; }
  /// For what a run recorded.
  static Standard for_traffic(double least_gain);
  /// For spreading work, which may add up to `least_gain` to the traffic.
  static Standard for_spreading(double least_gain) { return {0, least_gain / 100, true, true}; }
};

/// Whether a placed run's adapters sent clearly more than the recorded run's, and no more than its
/// own `bytes_of_job` can account for. Anything beyond that is another job's.
bool is_clearly_more(const Wires& placed, const Wires& recorded, double bytes_of_job);

/// Whether the node with the most work has clearly less `after` than `before`.
bool spreads_work(const PricedMetrics& before, const PricedMetrics& after);

struct Decision {
  Reason reason = Reason::kGainsTooLittle;
  /// In percent of the cost, by the reading that gains least.
  double gain = 0;
  /// The figures to tell: those of a reading that loses, or else of the one that saves the fewest
  /// off-node bytes.
  Reading claim;
};

/// A mapping gains only if it loses under no reading, and gains enough under all.
Decision decide(std::span<const Reading> readings, const Standard& standard);

/// Whether `after` gains anything at all, by the weights of a graph.
bool is_cheaper(const Graph& graph, const Machine& machine, const Mapping& before,
                const Mapping& after);

}  // namespace georank
