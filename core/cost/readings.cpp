#include "core/cost/readings.hpp"

#include <set>
#include <utility>

namespace georank {
namespace {

/// The search for the least favourable algorithms settles in two or three rounds.
constexpr int kMostRounds = 8;

}  // namespace

MappedTraffic::MappedTraffic(const Pattern& pattern, const Machine& machine, Mapping mapping)
    : pairs_(machine), mapping_(std::move(mapping)) {
  const auto& recording = pattern.recording;
  // A learned grid's weights are those of both directions together.
  const double share = recording ? 0.5 : 1;
  pairs_.add_graph(pattern.graph, &Flow::volume, share, mapping_);
  if (!recording) return;
  counts_messages_ = recording->messages.has_value();
  if (recording->messages) pairs_.add_graph(*recording->messages, &Flow::messages, share, mapping_);
  for (const Flow& flow : renumbered(recording->light_flows, mapping_)) pairs_.add_sampled(flow);
  collectives_ = &recording->collectives;
  fullest_ = most_of_each(
      contracted(recording->burdens, machine.nodes_of(mapping_), machine.node_count()));
  for (const Pattern& rival : pattern.rivals) rivals_.emplace_back(rival, machine, mapping_);
}

MappedTraffic::MappedTraffic(CostTally pairs, const CollectiveModel& collectives, Mapping mapping)
    : pairs_(std::move(pairs)), collectives_(&collectives), mapping_(std::move(mapping)) {}

void MappedTraffic::visit_collectives(const CollectiveModel& model, const Assumptions& assumed,
                                      const VisitFlow& visit) const {
  for_each_modelled_flow(model, assumed, pairs_.machine(), mapping_, [&](Flow flow) {
    if (!counts_messages_) flow.messages = 0;
    visit(flow);
  });
}

const MappedTraffic::Outcome& MappedTraffic::outcome(const Assumptions& assumed) {
  if (const auto known = outcomes_.find(assumed); known != outcomes_.end()) return known->second;
  CostTally tally = pairs_;
  if (collectives_ != nullptr) {
    visit_collectives(*collectives_, assumed, [&](const Flow& flow) { tally.add_modelled(flow); });
  }
  PricedMetrics metrics = tally.finish();
  metrics.fullest = fullest_;
  const Cost total = tally.total().cost(tally.machine());
  return outcomes_[assumed] = {metrics,
                               {metrics.off_node_volume, total.overlapped, total.one_by_one}};
}

const PricedMetrics& MappedTraffic::metrics(const Assumptions& assumed) {
  return outcome(assumed).metrics;
}

const std::map<int, std::vector<MappedTraffic::Sums>>& MappedTraffic::sums_by_algorithm() {
  if (!sums_by_algorithm_.empty() || collectives_ == nullptr) return sums_by_algorithm_;
  const Machine& machine = pairs_.machine();
  for (const auto& [question, algorithms] : collectives_->open_questions()) {
    const CollectiveModel part = collectives_->part_for(question);
    for (int algorithm = 0; algorithm < algorithms; ++algorithm) {
      double off_node_bytes = 0;
      Busy busy;
      visit_collectives(part, {{question, algorithm}}, [&](const Flow& flow) {
        const int from = machine.node_of_slot[flow.source];
        const int to = machine.node_of_slot[flow.destination];
        if (from != to) off_node_bytes += flow.volume;
        const int hops = machine.node_hops(from, to);
        busy += price_at_ends(flow, machine, hops);
        busy += price_on_the_way(flow, machine, hops);
      });
      const Cost cost = busy.cost(machine);
      sums_by_algorithm_[question].push_back({off_node_bytes, cost.overlapped, cost.one_by_one});
    }
  }
  return sums_by_algorithm_;
}

/// Dinkelbach's method: for the ratio so far, each question can be answered on its own.
Assumptions MappedTraffic::least_favourable(MappedTraffic& before, int sum) {
  const double first_before = before.outcome({}).sums[sum];
  const double first_after = outcome({}).sums[sum];
  double ratio = first_before > 0 ? first_after / first_before : 1;
  Assumptions assumed;
  for (int round = 0; round < kMostRounds; ++round) {
    double total_before = first_before;
    double total_after = first_after;
    Assumptions next;
    for (const auto& [question, is] : sums_by_algorithm()) {
      const auto& was = before.sums_by_algorithm().at(question);
      int worst = 0;
      for (int algorithm = 1; algorithm < length(is); ++algorithm) {
        if (is[algorithm][sum] - ratio * was[algorithm][sum] >
            is[worst][sum] - ratio * was[worst][sum]) {
          worst = algorithm;
        }
      }
      if (worst > 0) next[question] = worst;
      total_before += was[worst][sum] - was[0][sum];
      total_after += is[worst][sum] - is[0][sum];
    }
    if (std::exchange(assumed, next) == next || total_before <= 0) break;
    ratio = total_after / total_before;
  }
  return assumed;
}

std::vector<Reading> MappedTraffic::readings_against(MappedTraffic& before) {
  std::set<Assumptions> all{Assumptions{}};
  for (int sum = 0; &before != this && sum < length(Sums{}); ++sum)
    all.insert(least_favourable(before, sum));
  std::vector<Reading> readings;
  readings.reserve(all.size());
  for (const Assumptions& assumed : all)
    readings.push_back({before.metrics(assumed), metrics(assumed)});
  for (int i = 0; i < length(rivals_); ++i) {
    for (Reading& reading : rivals_[i].readings_against(before.rivals_[i])) {
      readings.push_back(std::move(reading));
    }
  }
  return readings;
}

std::vector<Reading> compare(const Pattern& pattern, const Machine& machine, const Mapping& before,
                             const Mapping& after) {
  MappedTraffic was(pattern, machine, before);
  if (before == after) return was.readings_against(was);
  return MappedTraffic(pattern, machine, after).readings_against(was);
}

}  // namespace georank
