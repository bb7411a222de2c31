#include "core/metrics/metrics.hpp"

#include <algorithm>
#include <cmath>

namespace georank {

double Metrics::crossing_volume(int level) const {
  return level >= 0 && level < length(inner_levels) ? inner_levels[level].crossing_volume
                                                    : off_node_volume;
}

std::vector<int> Metrics::dividing_levels() const {
  auto levels = sequence(length(inner_levels));
  std::erase_if(levels,
                [&](int level) { return crossing_volume(level) == crossing_volume(level - 1); });
  return levels;
}

void Metrics::round_to_whole_bytes() {
  for (double* bytes : {&volume, &weighted_hops, &off_node_volume, &worst_node_volume,
                        &modelled_volume, &modelled_off_node_volume}) {
    *bytes = std::round(*bytes);
  }
  for (auto& level : inner_levels) level.crossing_volume = std::round(level.crossing_volume);
}

Tally::Tally(const Machine& machine)
    : machine_(machine),
      links_(machine.network->make_link_loads()),
      node_volumes_(machine.node_count()) {
  for (const Level level : machine.inner_levels) {
    metrics_.inner_levels.push_back({std::string(name_of(level))});
  }
}

Tally::Tally(const Tally& other)
    : pending_(other.pending_),
      machine_(other.machine_),
      links_(other.links_->clone()),
      node_volumes_(other.node_volumes_),
      metrics_(other.metrics_) {}

int Tally::add_volume(int from_slot, int to_slot, double volume, int edges) {
  metrics_.edges += edges;
  metrics_.volume += volume;
  const int from = machine_.node_of_slot[from_slot];
  const int to = machine_.node_of_slot[to_slot];
  bool is_parted = from != to;
  for (int level = 0; level < length(metrics_.inner_levels); ++level) {
    is_parted = is_parted ||
                machine_.inner_groups[from_slot][level] != machine_.inner_groups[to_slot][level];
    if (!is_parted) continue;
    metrics_.inner_levels[level].crossing_edges += edges;
    metrics_.inner_levels[level].crossing_volume += volume;
  }
  if (from == to) return 0;
  const int hops = machine_.node_hops(from, to);
  metrics_.off_node_edges += edges;
  metrics_.hops += edges * hops;
  metrics_.weighted_hops += volume * hops;
  metrics_.off_node_volume += volume;
  node_volumes_[from] += volume;
  node_volumes_[to] += volume;
  return hops;
}

int Tally::add_modelled_flow(const Flow& between_slots) {
  const auto [from, to, volume, messages] = between_slots;
  metrics_.modelled_volume += volume;
  if (machine_.node_of_slot[from] != machine_.node_of_slot[to]) {
    metrics_.modelled_off_node_volume += volume;
  }
  route(from, to, volume);
  return add_volume(from, to, volume, 0);
}

void Tally::route(int from_slot, int to_slot, double volume) {
  const int from = machine_.node_of_slot[from_slot];
  const int to = machine_.node_of_slot[to_slot];
  if (from == to) return;
  Pending& pending = pending_[(from * 0x9e3779b1U + to * 0x85ebca6bU) >> 22];
  if (pending.from != from || pending.to != to) {
    flush(pending);
    pending = {from, to, 0};
  }
  pending.volume += volume;
}

void Tally::flush(Pending& pending) {
  if (pending.volume > 0) {
    links_->route(machine_.positions[pending.from], machine_.positions[pending.to], pending.volume);
  }
  pending.volume = 0;
}

Metrics Tally::finish() {
  for (Pending& pending : pending_) flush(pending);
  Metrics metrics = metrics_;
  metrics.worst_node_volume = std::ranges::max(node_volumes_);
  for (const std::string& name : machine_.network->link_classes()) metrics.links.push_back({name});
  links_->for_each_link([&](const Link& link) {
    LinkClassMetrics& links = metrics.links[link.link_class];
    ++links.links_used;
    links.total_data += link.data;
    links.max_data = std::max(links.max_data, link.data);
    links.max_latency = std::max(links.max_latency, link.data / link.bandwidth);
  });
  for (const LinkClassMetrics& links : metrics.links) {
    metrics.max_data = std::max(metrics.max_data, links.max_data);
    metrics.max_latency = std::max(metrics.max_latency, links.max_latency);
  }
  return metrics;
}

Metrics measure(const Graph& graph, const Machine& machine, const Mapping& mapping) {
  Tally tally(machine);
  for (int rank = 0; rank < graph.size(); ++rank) {
    for (const Arc& arc : graph.arcs(rank)) {
      if (rank < arc.to) tally.add_edge(mapping[rank], mapping[arc.to], arc.weight);
      tally.route(mapping[rank], mapping[arc.to], graph.sent(arc));
    }
  }
  return tally.finish();
}

double weighted_hops(const Graph& graph, const Machine& machine, const Mapping& mapping) {
  double total = 0;
  graph.for_each_edge([&](int rank, const Arc& arc) {
    total += arc.weight * machine.slot_hops(mapping[rank], mapping[arc.to]);
  });
  return total;
}

}  // namespace georank
