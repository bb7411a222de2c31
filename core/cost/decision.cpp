#include "core/cost/decision.hpp"

#include <algorithm>
#include <limits>

namespace georank {
namespace {

/// About the error of the sampled figures.
constexpr double kToleranceOfTraffic = 0.02;

/// Sums of the same amounts in another order differ by this share.
constexpr double kRounding = 1e-9;
/// In percent, the least that is more than a tie.
constexpr double kAnyGain = 1000 * kRounding;

/// Runs differ on the wires by up to this share, and a launcher and a node's daemons send this
/// much.
constexpr double kNoiseShare = 0.1;
constexpr double kNoiseBytesOfNode = 100e3;
/// An algorithm that georank does not know may send this many times the bytes of its model.
constexpr double kMostBytesForEachKnown = 10;

double share_left(double before, double after) {
  if (before > 0) return after / before;
  return after > 0 ? std::numeric_limits<double>::infinity() : 1;
}

std::optional<Reason> find_loss(const Reading& reading, const Standard& standard) {
  const auto& [before, after] = reading;
  const auto rises = [&](double was, double is) {
    return share_left(was, is) > 1 + standard.tolerance + kRounding;
  };
  if (standard.holds_off_node_volume && rises(before.off_node_volume, after.off_node_volume)) {
    return Reason::kMoreOffNodeBytes;
  }
  if (rises(before.max_latency, after.max_latency)) return Reason::kBusierLink;
  if (rises(before.cost.overlapped, after.cost.overlapped) ||
      rises(before.cost.one_by_one, after.cost.one_by_one)) {
    return rises(before.off_node_messages, after.off_node_messages) ? Reason::kMoreMessages
                                                                    : Reason::kCostsMore;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Reason> reason_of_code(std::string_view code) {
  const auto* const found = std::ranges::find(kReasonCodes, code);
  if (found == kReasonCodes.end()) return std::nullopt;
  return static_cast<Reason>(found - kReasonCodes.begin());
}

Standard Standard::for_traffic(double least_gain) {
  return {std::max(least_gain, kAnyGain), kToleranceOfTraffic, true};
}

bool is_clearly_more(const Wires& placed, const Wires& recorded, double bytes_of_job) {
  const double more =
      placed.bytes - recorded.bytes - std::max(placed.written_bytes - recorded.written_bytes, 0.0);
  return placed.nodes == recorded.nodes &&
         more > kNoiseShare * recorded.bytes + kNoiseBytesOfNode * placed.nodes &&
         more < kMostBytesForEachKnown * bytes_of_job;
}

bool spreads_work(const PricedMetrics& before, const PricedMetrics& after) {
  constexpr int kWork = column_of(Quantity::kWork);
  return before.fullest[kWork] > not_clearly_more(after.fullest)[kWork];
}

Decision decide(std::span<const Reading> readings, const Standard& standard) {
  const auto cost_left = [](const Reading& reading) {
    return share_left(reading.before.cost.overlapped, reading.after.cost.overlapped);
  };
  const auto bytes_left = [](const Reading& reading) {
    return share_left(reading.before.off_node_volume, reading.after.off_node_volume);
  };
  const double gain = 100 * (1 - cost_left(*std::ranges::max_element(readings, {}, cost_left)));
  const Reading& fewest_saved = *std::ranges::max_element(readings, {}, bytes_left);
  if (const auto loss = find_loss(fewest_saved, standard)) return {*loss, gain, fewest_saved};
  for (const Reading& reading : readings) {
    if (const auto loss = find_loss(reading, standard)) return {*loss, gain, reading};
  }
  const auto fills_a_node = [](const Reading& reading) {
    return !std::ranges::equal(reading.after.fullest, not_clearly_more(reading.before.fullest),
                               std::less_equal());
  };
  if (std::ranges::any_of(readings, fills_a_node)) return {Reason::kFullerNode, gain, fewest_saved};
  const auto& [before, after] = fewest_saved;
  if (standard.seeks_even_work) {
    return {spreads_work(before, after) ? Reason::kSpreadsWork : Reason::kGainsTooLittle, gain,
            fewest_saved};
  }
  const bool is_enough = gain + 100 * kRounding >= standard.least_gain;
  return {is_enough ? Reason::kGains : Reason::kGainsTooLittle, gain, fewest_saved};
}

bool is_cheaper(const Graph& graph, const Machine& machine, const Mapping& before,
                const Mapping& after) {
  const auto measure_graph = [&](const Mapping& mapping) {
    CostTally tally(machine);
    tally.add_graph(graph, &Flow::volume, 1, mapping);
    return tally.finish();
  };
  if (before == after) return false;
  const std::array readings{Reading{measure_graph(before), measure_graph(after)}};
  return decide(readings, {kAnyGain}).reason == Reason::kGains;
}

}  // namespace georank
