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

/// The traffic that leaves the groups of one level inside nodes, such as the packages. What leaves
/// a node leaves all of its groups.
struct InnerLevelMetrics {
  std::string name;
  std::int64_t crossing_edges = 0;
  double crossing_volume = 0;
};

/// The metrics of section 3 of the paper, and the volume that leaves nodes. Volumes include what
/// was modelled from collectives. The counts of edges and their unweighted hops do not.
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
  /// The parts of `volume` and of `off_node_volume` that were modelled.
  double modelled_volume = 0;
  double modelled_off_node_volume = 0;
  /// From the largest groups down. Empty if the inside of the nodes is not known.
  std::vector<InnerLevelMetrics> inner_levels;

  [[nodiscard]] double average_hops() const {
    return edges == 0 ? 0 : static_cast<double>(hops) / static_cast<double>(edges);
  }
  [[nodiscard]] double average_weighted_hops() const {
    return volume == 0 ? 0 : weighted_hops / volume;
  }

  /// What leaves the groups of an inner level. Any other level, such as -1, means the nodes.
  [[nodiscard]] double crossing_volume(int level) const;
  /// The inner levels that part some traffic which the level above them does not.
  [[nodiscard]] std::vector<int> dividing_levels() const;

  /// Drops the fractions of a byte that modelling brings.
  void round_to_whole_bytes();
};

/// Builds Metrics from edges that arrive one at a time.
class Tally {
 public:
  explicit Tally(const Machine& machine);
  Tally(const Tally& other);
  Tally(Tally&&) = default;

  /// Counts an edge between two slots, and returns its hops.
  int add_edge(int from_slot, int to_slot, double weight) {
    return add_volume(from_slot, to_slot, weight, 1);
  }
  /// Loads the links from one slot to another.
  void route(int from_slot, int to_slot, double volume);

  /// Both, for volume that goes one way.
  int add_flow(int from_slot, int to_slot, double volume) {
    route(from_slot, to_slot, volume);
    return add_edge(from_slot, to_slot, volume);
  }

  /// As add_flow, for volume that was modelled or sampled, which counts as no edge.
  int add_modelled_flow(const Flow& between_slots);
  int add_sampled_flow(int from_slot, int to_slot, double volume) {
    route(from_slot, to_slot, volume);
    return add_volume(from_slot, to_slot, volume, 0);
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

  int add_volume(int from_slot, int to_slot, double volume, int edges);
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
