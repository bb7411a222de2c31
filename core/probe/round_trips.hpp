#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace georank {

using NodePair = std::pair<int, int>;

/// Nodes that are clearly nearer to each other than to the rest.
struct Grouping {
  /// A round trip inside a group takes less than this, without its nodes' offsets.
  double limit = 0;
  /// Groups are numbered in the order of their first nodes.
  std::vector<int> group_of_node;
  int groups = 0;
  /// The seconds that each node adds to its trips.
  std::vector<double> offsets = {};
};

/// The round trips that have been measured between some pairs of nodes.
class RoundTrips {
 public:
  explicit RoundTrips(int nodes) : nodes_(nodes), offsets_(nodes) {}

  /// Takes a round's pairs and their seconds.
  void add(std::span<const NodePair> pairs, std::span<const double> seconds);

  [[nodiscard]] int nodes() const { return nodes_; }

  [[nodiscard]] bool has_all_pairs() const {
    return 2 * std::ssize(trips_) == std::int64_t{nodes_} * (nodes_ - 1);
  }
  /// The factor within which the measurements of one pair usually stay.
  [[nodiscard]] double noise() const { return noise(trips_, 0.5); }

  struct Trip {
    NodePair pair;
    /// The median of its measurements, and their number.
    double seconds;
    int count;

    [[nodiscard]] double less(const std::vector<double>& offsets) const {
      return seconds - offsets[pair.first] - offsets[pair.second];
    }
    [[nodiscard]] bool leaves(const Grouping& level) const {
      return less(level.offsets) >= level.limit;
    }
  };
  /// The shortest first.
  [[nodiscard]] const std::vector<Trip>& trips() const { return trips_; }

  /// The levels that stand clear of the noise, from the smallest groups up. At each, nearness is
  /// transitive, and at least two groups have several nodes.
  [[nodiscard]] std::vector<Grouping> levels() const { return levels_with(offsets_); }

  /// From now on, the levels go by those offsets of the nodes under which they stand clearest.
  void fit_offsets();

 private:
  [[nodiscard]] std::vector<Grouping> levels_with(const std::vector<double>& offsets) const;
  [[nodiscard]] double noise(std::span<const Trip> trips, double share) const;
  [[nodiscard]] std::int64_t key_of(NodePair pair) const {
    return std::int64_t{pair.first} * nodes_ + pair.second;
  }

  int nodes_;
  std::vector<double> offsets_;
  std::vector<Trip> trips_;
  /// All measurements of each pair, by its key.
  std::unordered_map<std::int64_t, std::vector<double>> times_;
};

}  // namespace georank
