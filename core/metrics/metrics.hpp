#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/machine/machine.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// The links of one axis, or level, and direction.
struct LinkClassMetrics {
  std::string name;
  std::int64_t links_used = 0;
  double total_data = 0;
  double max_data = 0;
  double max_latency = 0;
};

/// The metrics of section 3 of the paper, and the volume that leaves nodes.
struct Metrics {
  std::int64_t edges = 0;
  std::int64_t off_node_edges = 0;
  std::int64_t hops = 0;
  double volume = 0;
  double weighted_hops = 0;
  double off_node_volume = 0;
  /// The most off-node volume that any one node takes part in.
  double worst_node_volume = 0;
  /// Data and Latency: the most on any directed link.
  double max_data = 0;
  double max_latency = 0;
  std::vector<LinkClassMetrics> links;

  [[nodiscard]] double average_hops() const {
    return edges == 0 ? 0 : static_cast<double>(hops) / static_cast<double>(edges);
  }
  [[nodiscard]] double average_weighted_hops() const {
    return volume == 0 ? 0 : weighted_hops / volume;
  }
};

/// Builds Metrics from edges that arrive one at a time.
class Tally {
 public:
  explicit Tally(const Machine& machine);

  /// Counts an edge between two slots, and returns its hops.
  int add_edge(int from_slot, int to_slot, double weight);
  /// Loads the links from one slot to another.
  void route(int from_slot, int to_slot, double volume);

  /// Both, for volume that goes one way.
  int add_flow(int from_slot, int to_slot, double volume) {
    route(from_slot, to_slot, volume);
    return add_edge(from_slot, to_slot, volume);
  }

  [[nodiscard]] Metrics finish();
  /// Complete after finish().
  [[nodiscard]] const LinkLoads& links() const { return *links_; }

 private:
  /// Volume between two nodes that has yet to be routed. Neighbouring ranks mostly send to the same
  /// few nodes, so a small cache saves most of the routing.
  struct Pending {
    int from = 0;
    int to = 0;
    double volume = 0;
  };

  void flush(Pending& pending);

  std::vector<Pending> pending_ = std::vector<Pending>(1024);
  const Machine& machine_;
  std::unique_ptr<LinkLoads> links_;
  std::vector<double> node_volumes_;
  Metrics metrics_;
};

Metrics measure(const Graph& graph, const Machine& machine, const Mapping& mapping);

/// Metrics::weighted_hops alone, which is quicker.
double weighted_hops(const Graph& graph, const Machine& machine, const Mapping& mapping);

}  // namespace georank
