#include "core/cost/cost.hpp"

#include <algorithm>

namespace georank {
namespace {

/// A message that is waited for costs at least this many times its price. Unless that is measured,
/// the adapter may be a slower one, whose messages cost as much as 20 kB.
double least_one_by_one(const Prices& prices) { return prices.are_measured ? 2 : 8; }

Busy price_flow(const Flow& flow, const Price& price, int times) {
  return {times * flow.volume * price.byte, times * flow.messages * price.message,
          times * flow.messages * price.wait};
}

/// The seconds of the busiest link. The links of a torus or mesh, at their fastest, are taken to be
/// as fast as an adapter. How many cables join two switches is known only from `bandwidth`.
double link_seconds(const Machine& machine, const Metrics& metrics) {
  const NetworkSpec& spec = machine.spec;
  if (!spec.is_lattice() && spec.bandwidths.empty()) return 0;
  double of_adapter = spec.bandwidth(machine.positions.dimensions - 1, 0);
  if (spec.is_lattice()) {
    for (const auto& axis : spec.bandwidths)
      of_adapter = std::max(of_adapter, std::ranges::max(axis));
  }
  return metrics.max_latency * of_adapter * machine.prices[Level::kNode].byte;
}

}  // namespace

double one_by_one_factor(const Machine& machine) {
  const Price& price = machine.prices[Level::kNode];
  return Busy{0, 1, price.wait / price.message}.cost(machine).one_by_one;
}

Cost Busy::cost(const Machine& machine) const {
  return {with_bytes + with_messages,
          with_bytes + std::max(least_one_by_one(machine.prices) * with_messages,
                                waiting * machine.node_count() / machine.slot_count())};
}

Busy price_at_ends(const Flow& flow, const Machine& machine, int hops) {
  Busy busy =
      price_flow(flow, machine.prices[machine.level_between(flow.source, flow.destination)], 1);
  busy.waiting += std::max(hops - 2, 0) * flow.messages * machine.prices.far_hop;
  return busy;
}

Busy price_on_the_way(const Flow& flow, const Machine& machine, int hops) {
  return price_flow(flow, machine.prices[Level::kSwitch], hops);
}

PricedMetrics priced_by_totals(const Metrics& metrics, int nodes) {
  const Prices prices;
  double seconds = metrics.off_node_volume * prices[Level::kNode].byte +
                   metrics.weighted_hops * prices[Level::kSwitch].byte;
  const int levels = length(metrics.inner_levels);
  for (int level = 0; level < levels; ++level) {
    const auto* const facts =
        std::ranges::find(kLevels, metrics.inner_levels[level].name, &LevelFacts::name);
    seconds += (metrics.crossing_volume(level) - metrics.crossing_volume(level - 1)) *
               (facts != kLevels.end() ? facts->price : prices[Level::kCore]).byte;
  }
  seconds += (metrics.volume - metrics.crossing_volume(levels - 1)) * prices[Level::kCore].byte;
  const Cost cost{seconds / std::max(nodes, 1), seconds / std::max(nodes, 1)};
  return {metrics, 0, 0, cost, cost};
}

CostTally::CostTally(const Machine& machine)
    : machine_(machine),
      tally_(machine),
      sending_(machine.node_count()),
      receiving_(machine.node_count()) {}

void CostTally::charge(const Flow& between_slots, int hops) {
  const int from = machine_.node_of_slot[between_slots.source];
  const int to = machine_.node_of_slot[between_slots.destination];
  const Busy busy = price_at_ends(between_slots, machine_, hops);
  on_hops_ += price_on_the_way(between_slots, machine_, hops);
  sending_[from] += busy;
  receiving_[to] += busy;
  messages_ += between_slots.messages;
  if (from != to) off_node_messages_ += between_slots.messages;
}

void CostTally::add_counted(const Flow& between_slots) {
  const auto [from, to, volume, messages] = between_slots;
  if (volume == 0) return add_sampled(between_slots);
  charge(between_slots, tally_.add_flow(from, to, volume));
}

void CostTally::add_sampled(const Flow& between_slots) {
  charge(between_slots, tally_.add_sampled_flow(between_slots.source, between_slots.destination,
                                                between_slots.volume));
}

void CostTally::add_modelled(const Flow& between_slots) {
  charge(between_slots, tally_.add_modelled_flow(between_slots));
}

void CostTally::add_graph(const Graph& graph, double Flow::*measure, double share,
                          const Mapping& mapping) {
  const bool is_volume = measure == &Flow::volume;
  graph.for_each_edge([&](int rank, const Arc& arc) {
    Flow there{mapping[rank], mapping[arc.to]};
    Flow back{there.destination, there.source};
    there.*measure = graph.is_directed() ? graph.sent(arc) : share * arc.weight;
    back.*measure = graph.is_directed() ? arc.weight - graph.sent(arc) : there.*measure;
    const int hops = is_volume ? tally_.add_edge(there.source, there.destination, arc.weight)
                               : machine_.slot_hops(there.source, there.destination);
    for (const Flow& flow : {there, back}) {
      if (is_volume) tally_.route(flow.source, flow.destination, flow.volume);
      charge(flow, hops);
    }
  });
}

Busy CostTally::total() const {
  Busy sum = on_hops_;
  for (const Busy& node : sending_) sum += node;
  return sum;
}

PricedMetrics CostTally::finish() {
  PricedMetrics metrics{tally_.finish(), messages_, off_node_messages_, {}};
  const Cost hops = on_hops_.cost(machine_);
  const Cost all = total().cost(machine_);
  for (const auto reading : {&Cost::overlapped, &Cost::one_by_one}) {
    double busiest = link_seconds(machine_, metrics);
    for (int node = 0; node < machine_.node_count(); ++node) {
      busiest = std::max({busiest, sending_[node].cost(machine_).*reading,
                          receiving_[node].cost(machine_).*reading});
    }
    const double part_of_hops = hops.*reading / machine_.node_count();
    const double mean = all.*reading / machine_.node_count() - part_of_hops;
    metrics.busiest.*reading = busiest;
    metrics.cost.*reading = (mean + busiest) / 2 + part_of_hops;
  }
  return metrics;
}

}  // namespace georank
