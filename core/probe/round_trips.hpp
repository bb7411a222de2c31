#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace georank {

using NodePair = std::pair<int, int>;

/// Nodes that are clearly nearer to each other than to the rest.
struct Grouping {
  /// A round trip inside a group takes less than this.
  double limit = 0;
  /// Groups are numbered in the order of their first nodes.
  std::vector<int> group_of_node;
  int groups = 0;
};

/// The round trips that have been measured between some pairs of nodes.
class RoundTrips {
 public:
  explicit RoundTrips(int nodes) : nodes_(nodes) {}

  /// Takes a round's pairs and their seconds.
  void add(std::span<const NodePair> pairs, std::span<const double> seconds);

  [[nodiscard]] int nodes() const { return nodes_; }

  struct Trip {
    NodePair pair;
    /// The median of its measurements, and their number.
    double seconds;
    int count;
  };
  /// The shortest first.
  [[nodiscard]] const std::vector<Trip>& trips() const { return trips_; }

  /// The levels that stand clear of the noise, from the smallest groups up. At each, nearness is
  /// transitive, and at least two groups have several nodes.
  [[nodiscard]] std::vector<Grouping> levels() const;

 private:
  [[nodiscard]] double noise(std::span<const Trip> trips, double share) const;
  [[nodiscard]] std::int64_t key_of(NodePair pair) const {
    return std::int64_t{pair.first} * nodes_ + pair.second;
  }

  int nodes_;
  std::vector<Trip> trips_;
  /// All measurements of each pair, by its key.
  std::unordered_map<std::int64_t, std::vector<double>> times_;
};

}  // namespace georank
