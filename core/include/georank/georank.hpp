#pragma once

#include <map>
#include <string>
#include <vector>

/// georank's mapper, for programs that call it themselves. It needs no MPI, reads no variable, and
/// may be called from several threads. Bad input throws std::invalid_argument.
namespace georank {

/// Two ranks that exchange `weight` in each direction. Repeats add up.
struct Edge {
  int from = 0;
  int to = 0;
  double weight = 1;
};

struct Request {
  /// The settings of `georank map`, by name: {{"grid", "8x8"}, {"ranks-per-node", "16"}}.
  std::map<std::string, std::string> settings;

  /// If `ranks` is not 0, the pattern is these edges, these points (one for each rank), or both.
  int ranks = 0;
  std::vector<Edge> edges;
  std::vector<std::vector<double>> points;

  /// If `node_of_slot` is not empty, it gives the allocation. Each node may have a position, as in
  /// a row of the nodes CSV: its router's coordinates, or its switches from the top down.
  std::vector<int> node_of_slot;
  std::vector<std::vector<int>> node_positions;
};

struct Score {
  double average_hops = 0;
  double weighted_hops = 0;
  double off_node_volume = 0;
  double worst_node_volume = 0;
  /// On the worst link.
  double max_data = 0;
  double max_latency = 0;
};

/// The slot of each rank. One request always gives one mapping.
[[gnu::visibility("default")]] std::vector<int> map_ranks(const Request& request);

/// An empty `mapping` stands for the default order.
[[gnu::visibility("default")]] Score score_mapping(const Request& request,
                                                   const std::vector<int>& mapping = {});

[[gnu::visibility("default")]] const char* version();

}  // namespace georank
