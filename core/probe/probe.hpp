#pragma once

#include "core/machine/host_table.hpp"
#include "core/probe/rounds.hpp"

/// Leads a probe of the network, and makes sense of its times. Whoever calls it sends the messages.
namespace georank {

/// A pair makes up to this many round trips for one measurement.
inline constexpr int kTripsOfPair = 32;
/// Half of their lower quartile, since what disturbs a trip only ever slows it.
double latency_of(std::vector<double> round_trips);

class Prober {
 public:
  virtual ~Prober() = default;

  /// Measures the pairs at the same time. In each, the first node sends. Without `with_rates`, only
  /// the latency is needed.
  virtual std::vector<LinkTimes> measure(const Round& round, bool with_rates) = 0;
  /// Whether the probe has taken so long that it should make do with what it has.
  [[nodiscard]] virtual bool is_out_of_time() const = 0;
};

struct SlowNode {
  int node = 0;
  /// How many times as long as is usual it takes, at best, for a byte or else for a round trip.
  double factor = 1;
  bool is_in_bytes = false;
};

/// Two pairs of nodes whose times are not in the order that a given topology puts them in.
struct Contradiction {
  RoundTrips::Trip slow;
  RoundTrips::Trip fast;
};

struct Probe {
  RoundTrips round_trips;
  std::vector<Grouping> levels = {};
  Timings timings = {};
  /// What the links out of a smallest group carry, in adapters. Not set if they kept up.
  std::optional<double> uplink = std::nullopt;
  /// The least seconds for a byte that each node has shown, or 0.
  std::vector<double> byte_of_node = {};

  /// Needs two nodes or more. The inside of the nodes is left to the caller.
  static Probe run(int nodes, Prober& prober);

  [[nodiscard]] HostTable as_table(const std::vector<std::string>& hosts) const;

  /// These take the machine that the job goes by, whose nodes are the probe's.
  [[nodiscard]] std::vector<SlowNode> slow_nodes(const Machine& machine) const;
  [[nodiscard]] std::optional<Contradiction> contradiction_of(const Machine& machine) const;
};

}  // namespace georank
