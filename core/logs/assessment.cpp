#include "core/logs/assessment.hpp"

#include <algorithm>
#include <cmath>

namespace georank {
namespace {

/// A guess is borne out if it and the traffic each have this share of their weight on the other's
/// edges.
constexpr double kBorneOutShare = 0.8;
/// A program that keeps to its ranks uses nearly every edge of its pattern.
constexpr double kFollowedShare = 0.95;

/// The share of the weight of `graph` that lies on the edges of `other`. Edges of `other` with less
/// than a hundredth of their rank's heaviest do not count, since they may be mere chatter.
double share_on_edges_of(const Graph& graph, const Graph& other) {
  std::vector<int> marked_by(graph.size(), -1);
  double shared = 0;
  for (int rank = 0; rank < graph.size(); ++rank) {
    double heaviest = 0;
    for (const Arc& arc : other.arcs(rank)) heaviest = std::max(heaviest, arc.weight);
    for (const Arc& arc : other.arcs(rank)) {
      if (arc.weight >= 0.01 * heaviest) marked_by[arc.to] = rank;
    }
    for (const Arc& arc : graph.arcs(rank)) shared += marked_by[arc.to] == rank ? arc.weight : 0;
  }
  return graph.arc_count() > 0 ? shared / 2 / graph.total_weight() : 1;
}

/// A pattern that has merely drifted may suit the nodes too. But only a program that looked where
/// its ranks were makes a regular grid of them in another order, or sends off the nodes just the
/// share that it did in the launcher's order.
bool suits_nodes_by_itself(const AppliedPattern& applied, const Profile& seen,
                           const Metrics& before, const Metrics& after) {
  if (after.off_node_volume >= 0.9 * before.off_node_volume) return false;
  if (seen.grid && !seen.grid->ranks.empty()) return true;
  const double share = after.off_node_volume / after.volume;
  return applied.recorded_volume > 0 &&
         std::abs(share - applied.recorded_off_node_volume / applied.recorded_volume) <
             0.01 * share;
}

std::vector<Gain> other_gains(const PricedMetrics& before, const PricedMetrics& after) {
  std::vector<Gain> gains{{"cost", before.cost.overlapped, after.cost.overlapped}};
  // Where all nodes are equally far apart, hops say the same as bytes.
  if (percent_change(before.weighted_hops, after.weighted_hops) !=
      percent_change(before.off_node_volume, after.off_node_volume)) {
    gains.push_back({"hops", before.weighted_hops, after.weighted_hops});
  }
  for (const int level : before.dividing_levels()) {
    gains.push_back({"off-" + before.inner_levels[level].name, before.crossing_volume(level),
                     after.crossing_volume(level)});
  }
  std::erase_if(gains, [](const Gain& gain) { return gain.before == gain.after; });
  return gains;
}

}  // namespace

Assessment assess(const AppliedPattern& applied, const Profile& seen, const Summary& summary) {
  Assessment found;
  if (!summary.is_measured || !summary.before || !summary.after) return found;
  const Graph traffic = seen.pattern().graph;
  const double followed_share = share_on_edges_of(applied.graph, traffic);
  if (applied.guess) {
    found.is_borne_out =
        std::min(followed_share, share_on_edges_of(traffic, applied.graph)) >= kBorneOutShare;
  }
  found.follows_placement = summary.moved_ranks > 0 && followed_share < kFollowedShare &&
                            suits_nodes_by_itself(applied, seen, *summary.before, *summary.after);
  found.does_other_work = summary.moved_ranks > 0 && summary.is_complete &&
                          applied.recorded_volume > 0 &&
                          !is_same_work(summary.after->volume, applied.recorded_volume);
  return found;
}

bool repeats_recording(const AppliedPattern& applied, const Summary& summary) {
  const auto is_close = [](double a, double b) { return std::abs(a - b) <= 0.01 * b; };
  return !applied.guess && applied.recorded_volume > 0 && summary.is_measured && summary.before &&
         is_close(summary.before->volume, applied.recorded_volume) &&
         is_close(summary.before->off_node_volume, applied.recorded_off_node_volume);
}

void note_outcome(const Summary& summary, RunRecord& record) {
  record.ending = summary.is_complete ? RunRecord::Ending::kFinished : RunRecord::Ending::kRunning;
  record.seconds = summary.seconds.value_or(Seconds{});
  record.wires = summary.wires;
  record.was_placed = summary.moved_ranks > 0;
  record.reason = summary.reason;
  record.setback.reset();
  if (is_loss(summary.result_of_move().value_or(Reason::kGains))) {
    record.setback = Hold::Cause::kMoreTraffic;
  }
  if (summary.follows_placement) record.setback = Hold::Cause::kFollowsPlacement;
  if (summary.is_measured && summary.before && summary.after) {
    record.volume = summary.after->volume;
    const PricedMetrics after = summary.predicted.value_or(*summary.after);
    record.off_node = {"", summary.before->off_node_volume, after.off_node_volume};
    record.other_gains = other_gains(*summary.before, after);
  }
  if (summary.sent_more_on_wires() && summary.wires && summary.recorded_wires) {
    record.off_node = {"", summary.recorded_wires->bytes, summary.wires->bytes};
    record.other_gains = {};
  }
  const double saved = record.off_node.before - record.off_node.after;
  record.counts = {1, record.was_placed ? 1 : 0, summary.has_baseline() ? saved : 0};
}

void note_usage(const Summary& summary, JobRecord& record) {
  record.has_ended = summary.is_complete;
  record.was_placed = summary.moved_ranks > 0;
  record.cause = summary.cause;
  record.timed_seconds = summary.seconds.value_or(Seconds{}).run;
  record.possible_seconds = summary.predicted && summary.forecast ? summary.forecast->seconds : 0;
  record.finding = summary.findings.empty() ? "" : summary.findings[0].name();
  record.finding_seconds = summary.findings.empty() ? 0 : summary.findings[0].seconds.value_or(0);
}

}  // namespace georank
