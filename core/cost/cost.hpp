#pragma once

#include <vector>

#include "core/metrics/metrics.hpp"
#include "core/pattern/quantities.hpp"

/// What traffic costs in seconds, by a machine's prices.
namespace georank {

/// How many times its price a message costs if each rank waits for one before it sends the next.
/// The ranks of a node wait side by side, so it falls with their number, down to that of a slower
/// adapter.
double one_by_one_factor(const Machine& machine);

/// The seconds that a run's communication takes. No run shows how far its messages overlap, so
/// there are two readings.
struct Cost {
  /// If many messages are in flight at once. This is the cost that gains are told in.
  double overlapped = 0;
  /// If each message waits for the last.
  double one_by_one = 0;
};

/// Seconds of work for a node, or for several added up.
struct Busy {
  double with_bytes = 0;
  double with_messages = 0;
  /// Of all of its ranks, if each sends one message at a time.
  double waiting = 0;

  Busy& operator+=(const Busy& other) {
    with_bytes += other.with_bytes;
    with_messages += other.with_messages;
    waiting += other.waiting;
    return *this;
  }
  [[nodiscard]] Cost cost(const Machine& machine) const;
};

/// What a flow between two slots, which are `hops` apart, costs each of their nodes.
Busy price_at_ends(const Flow& flow, const Machine& machine, int hops);
/// What it costs the links that all nodes share.
Busy price_on_the_way(const Flow& flow, const Machine& machine, int hops);

struct PricedMetrics : Metrics {
  /// 0 where messages were not counted.
  double messages = 0;
  double off_node_messages = 0;
  Cost cost;
  /// Of the busiest node or link alone, which sets the pace of a run that has one phase.
  Cost busiest = {};
  /// The most of each burden on any one node.
  Amounts fullest = {};
};

/// Prices metrics that were logged without a cost, as if all of their nodes were equally busy.
PricedMetrics priced_by_totals(const Metrics& metrics, int nodes);

/// Builds PricedMetrics from traffic between slots that arrives piece by piece.
class CostTally {
 public:
  explicit CostTally(const Machine& machine);

  /// A flow is counted, sampled or modelled. Only the first kind is an edge, and only with bytes.
  void add_counted(const Flow& between_slots);
  void add_sampled(const Flow& between_slots);
  void add_modelled(const Flow& between_slots);

  /// Adds a graph of ranks whose weights are the `measure` of its flows. Unless it is directed, a
  /// `share` of each edge's weight goes each way.
  void add_graph(const Graph& graph, double Flow::*measure, double share, const Mapping& mapping);

  /// The sum over the nodes and the hops.
  [[nodiscard]] Busy total() const;

  /// The cost lies halfway between the mean node and the busiest node or link: the busiest sets the
  /// pace of a single exchange, but the phases of a run each have their own. The hops of all nodes
  /// share the links, so each node adds an even part of them.
  [[nodiscard]] PricedMetrics finish();

  [[nodiscard]] const Machine& machine() const { return machine_; }

 private:
  void charge(const Flow& between_slots, int hops);

  const Machine& machine_;
  Tally tally_;
  /// For each node. An adapter sends and receives at the same time.
  std::vector<Busy> sending_;
  std::vector<Busy> receiving_;
  Busy on_hops_;
  double messages_ = 0;
  double off_node_messages_ = 0;
};

}  // namespace georank
