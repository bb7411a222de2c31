#include "core/probe/probe.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace georank {
namespace {

using Trip = RoundTrips::Trip;

/// A node that takes this many times as long as the median node is slow.
constexpr double kSlowFactor = 3;
/// Flows between groups that get less than this share of an adapter's rate have filled the uplink.
constexpr double kFullShare = 0.7;
/// A pair's trips differ by more than this factor only if something disturbs them.
constexpr double kDisturbed = 1.15;

void keep_least(double& kept, double offered) {
  kept = kept > 0 ? std::min(kept, offered) : offered;
}

/// The upper median of the nodes' times that are known. Of two pairs, the luckier sets no standard.
double usual_time(std::vector<double> seconds) {
  std::erase(seconds, 0.0);
  std::ranges::sort(seconds);
  return seconds.empty() ? 0 : seconds[seconds.size() / 2];
}

void measure_round(Prober& prober, const Round& round, RoundTrips& trips) {
  std::vector<double> seconds;
  for (const LinkTimes& times : prober.measure(round, false)) seconds.push_back(2 * times.latency);
  trips.add(round, seconds);
}

/// Nodes that share processors disturb each other's trips, which can hide a small step. This
/// measures a small job's pairs again one at a time, for as long as there is time.
void measure_pairs_alone(Prober& prober, const std::vector<Round>& rounds, RoundTrips& trips) {
  RoundTrips alone(trips.nodes());
  for (const Round& round : rounds) {
    if (prober.is_out_of_time()) break;
    for (const NodePair& pair : round) measure_round(prober, {pair}, alone);
  }
  // Without any pair measured twice, the noise is not known.
  if (!alone.has_all_pairs() || alone.noise() == 1) return;
  alone.fit_offsets();
  trips = std::move(alone);
}

void measure_trips(Prober& prober, Probe& probe) {
  const auto opening = opening_rounds(probe.round_trips.nodes());
  int next_fit = length(opening);
  for (int number = 0; number < length(opening) || !prober.is_out_of_time(); ++number) {
    const Round round =
        number < length(opening) ? opening[number] : next_round(probe.round_trips, number);
    if (round.empty()) break;
    measure_round(prober, round, probe.round_trips);
    // A fit takes as long as many rounds, so it is renewed ever more seldom.
    if (number + 1 == next_fit) {
      probe.round_trips.fit_offsets();
      next_fit += next_fit / 2;
    }
  }
  if (RoundTrips& trips = probe.round_trips;
      trips.has_all_pairs() && trips.noise() > kDisturbed && trips.levels().empty()) {
    measure_pairs_alone(prober, opening, trips);
  }
  probe.levels = probe.round_trips.levels();
}

void set_latencies(Probe& probe) {
  // By the number of levels at which a pair is parted.
  std::vector<std::vector<double>> latencies(probe.levels.size() + 1);
  for (const Trip& trip : probe.round_trips.trips()) {
    const auto parts = [&](const Grouping& level) { return trip.leaves(level); };
    latencies[std::ranges::count_if(probe.levels, parts)].push_back(trip.seconds / 2);
  }
  probe.timings.between_nodes.latency = median_of(latencies[0]);
  if (probe.levels.empty()) return;
  probe.timings.far_hop = std::max(median_of(latencies.back()) - median_of(latencies[0]), 0.0) /
                          (2 * length(probe.levels));
}

/// Each node gets two partners, so that a slow one does not pass for two. One that then seems slow
/// gets both again, with less going on around it.
void measure_adapters(Prober& prober, Probe& probe) {
  const int nodes = probe.round_trips.nodes();
  const Grouping leaves =
      probe.levels.empty() ? Grouping{0, std::vector<int>(nodes), 1} : probe.levels[0];
  probe.byte_of_node.resize(nodes);
  LinkTimes& usual = probe.timings.between_nodes;
  const auto seems_slow = [&](int node) {
    return probe.byte_of_node[node] > kSlowFactor * usual.byte;
  };
  std::vector<double> gaps;
  for (const int turn : {0, 1, 2, 3}) {
    Round round = pairs_inside(leaves, turn % 2);
    if (turn >= 2) {
      std::erase_if(round, [&](const NodePair& pair) {
        return !seems_slow(pair.first) && !seems_slow(pair.second);
      });
    }
    const auto times = prober.measure(round, true);
    for (int i = 0; i < length(round); ++i) {
      gaps.push_back(times[i].gap);
      for (const int node : {round[i].first, round[i].second})
        keep_least(probe.byte_of_node[node], times[i].byte);
    }
    usual.byte = usual_time(probe.byte_of_node);
  }
  usual.gap = median_of(gaps);
}

void measure_uplinks(Prober& prober, Probe& probe) {
  const Grouping& leaves = probe.levels[0];
  const Round round = pairs_across(leaves);
  const auto times = prober.measure(round, true);
  std::vector<double> shares;
  std::vector<double> out_of_group(leaves.groups);
  for (int i = 0; i < length(round); ++i) {
    shares.push_back(probe.timings.between_nodes.byte / times[i].byte);
    out_of_group[leaves.group_of_node[round[i].first]] += shares.back();
  }
  std::erase(out_of_group, 0.0);
  if (median_of(shares) < kFullShare) probe.uplink = median_of(out_of_group);
}

}  // namespace

double latency_of(std::vector<double> round_trips) {
  std::ranges::sort(round_trips);
  return round_trips[round_trips.size() / 4] / 2;
}

Probe Probe::run(int nodes, Prober& prober) {
  Probe probe{RoundTrips(nodes)};
  measure_trips(prober, probe);
  set_latencies(probe);
  measure_adapters(prober, probe);
  if (!probe.levels.empty()) measure_uplinks(prober, probe);
  return probe;
}

HostTable Probe::as_table(const std::vector<std::string>& hosts) const {
  NetworkSpec spec{levels.empty() ? NetworkKind::kFlat : NetworkKind::kTree, {}, {}};
  if (uplink) {
    // Links that were not seen to fill count as having room for every node.
    spec.bandwidths.assign(levels.size() - 1, {static_cast<double>(hosts.size())});
    spec.bandwidths.insert(spec.bandwidths.end(), {{*uplink}, {1}});
  }
  HostTable table{"the probe", spec, {}};
  table.timings = timings;
  for (int node = 0; node < length(hosts); ++node) {
    HostPlace& place = table.places.emplace_back(HostPlace{hosts[node], {}});
    for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
      place.labels.push_back(concat("group", level->group_of_node[node]));
    }
  }
  return table;
}

std::vector<SlowNode> Probe::slow_nodes(const Machine& machine) const {
  // Only a trip to a nearest neighbour can be held against those of other nodes.
  const auto& trips = round_trips.trips();
  const auto hops_of = [&](const Trip& trip) {
    return machine.node_hops(trip.pair.first, trip.pair.second);
  };
  const int least_hops = hops_of(std::ranges::min(trips, {}, hops_of));
  std::vector<double> trip_of_node(byte_of_node.size());
  for (const Trip& trip : trips) {
    if (hops_of(trip) > least_hops) continue;
    for (const int node : {trip.pair.first, trip.pair.second})
      keep_least(trip_of_node[node], trip.seconds);
  }
  const double usual_trip = usual_time(trip_of_node);
  std::vector<SlowNode> slow;
  for (int node = 0; node < length(byte_of_node); ++node) {
    const double in_bytes = byte_of_node[node] / timings.between_nodes.byte;
    const double factor = std::max(in_bytes, trip_of_node[node] / usual_trip);
    if (factor > kSlowFactor) slow.push_back({node, factor, factor == in_bytes});
  }
  std::ranges::stable_sort(slow, std::greater(), &SlowNode::factor);
  return slow;
}

std::optional<Contradiction> Probe::contradiction_of(const Machine& machine) const {
  if (machine.spec.is_lattice()) return std::nullopt;
  const auto& trips = round_trips.trips();
  const auto hops_of = [&](const Trip& trip) {
    return machine.node_hops(trip.pair.first, trip.pair.second);
  };
  for (const Grouping& level : levels) {
    std::vector<int> sizes(level.groups);
    for (const int group : level.group_of_node) ++sizes[group];
    std::optional<Trip> slow;
    std::optional<Trip> fast;
    for (const Trip& trip : trips) {
      const int first = level.group_of_node[trip.pair.first];
      const int second = level.group_of_node[trip.pair.second];
      // A node that is alone may just be slow.
      if (sizes[first] == 1 || sizes[second] == 1 || (first == second) == trip.leaves(level))
        continue;
      if (first == second && (!fast || hops_of(trip) > hops_of(*fast))) fast = trip;
      if (first != second && (!slow || hops_of(trip) < hops_of(*slow))) slow = trip;
    }
    if (slow && fast && hops_of(*slow) <= hops_of(*fast)) return Contradiction{*slow, *fast};
  }
  return std::nullopt;
}

}  // namespace georank
