#include "core/metrics/metrics.hpp"

#include <algorithm>

namespace georank {

Tally::Tally(const Machine& machine)
    : machine_(machine),
      links_(machine.network->make_link_loads()),
      node_volumes_(machine.node_count()) {}

int Tally::add_edge(int from_slot, int to_slot, double weight) {
  ++metrics_.edges;
  metrics_.volume += weight;
  const int from = machine_.node_of_slot[from_slot];
  const int to = machine_.node_of_slot[to_slot];
  if (from == to) return 0;
  const int hops = machine_.node_hops(from, to);
  ++metrics_.off_node_edges;
  metrics_.hops += hops;
  metrics_.weighted_hops += weight * hops;
  metrics_.off_node_volume += weight;
  node_volumes_[from] += weight;
  node_volumes_[to] += weight;
  return hops;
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
