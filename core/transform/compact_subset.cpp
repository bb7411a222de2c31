#include "core/transform/compact_subset.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "core/transform/machine_points.hpp"

namespace georank {
namespace {

class Clustering {
 public:
  Clustering(const Machine& machine, int count, bool boxes)
      : machine_(machine),
        points_(machine_points(machine.spec, machine.positions, {})),
        slots_(machine.node_of_slot, machine.node_count()),
        count_(count),
        boxes_(boxes) {}

  [[nodiscard]] std::vector<int> best_slots() const {
    constexpr int kStarts = 6;
    constexpr int kRounds = 6;
    Cluster best{{}, std::numeric_limits<double>::infinity()};
    for (int start = 0; start < std::min(kStarts, machine_.node_count()); ++start) {
      const int node = start == 0 ? home() : share_begin(machine_.node_count(), kStarts, start);
      Centre centre{node, {points_[node].begin(), points_[node].end()}};
      for (int round = 0; round < (machine_.spec.is_lattice() ? kRounds : 1); ++round) {
        Cluster cluster = gather(centre);
        centre.point = mean(cluster.nodes);
        cluster.spread = spread(cluster.nodes, centre);
        if (cluster.spread < best.spread) best = std::move(cluster);
      }
    }
    std::vector<int> slots;
    for (const int node : best.nodes) {
      slots.insert(slots.end(), slots_[node].begin(), slots_[node].end());
    }
    slots.resize(count_);
    std::ranges::sort(slots);
    return slots;
  }

 private:
  /// Switched networks have no point between nodes, so their centre is a node.
  struct Centre {
    int node;
    std::vector<double> point;
  };
  struct Cluster {
    std::vector<int> nodes;
    double spread;
  };

  [[nodiscard]] int home() const { return machine_.node_of_slot[0]; }

  [[nodiscard]] double distance(int node, const Centre& centre) const {
    if (!machine_.spec.is_lattice()) return machine_.node_hops(node, centre.node);
    double squares = 0;
    double largest = 0;
    for (int axis = 0; axis < points_.dimensions; ++axis) {
      const double difference = std::abs(points_[node][axis] - centre.point[axis]);
      squares += difference * difference;
      largest = std::max(largest, difference);
    }
    return boxes_ ? largest : squares;
  }

  /// Slot 0's node, then the nearest ones, the larger first, until they hold enough slots.
  [[nodiscard]] Cluster gather(const Centre& centre) const {
    std::vector<std::tuple<double, int, int>> order;
    order.reserve(machine_.node_count());
    for (int node = 0; node < machine_.node_count(); ++node) {
      order.emplace_back(node == home() ? -1 : distance(node, centre), -length(slots_[node]), node);
    }
    std::partial_sort(order.begin(), order.begin() + std::min(count_, length(order)), order.end());
    Cluster cluster{{}, 0};
    for (int held = 0; held < count_; held += length(slots_[cluster.nodes.back()])) {
      cluster.nodes.push_back(std::get<2>(order[cluster.nodes.size()]));
    }
    return cluster;
  }

  [[nodiscard]] std::vector<double> mean(const std::vector<int>& nodes) const {
    std::vector<double> point(points_.dimensions);
    for (int axis = 0; axis < points_.dimensions; ++axis) {
      for (const int node : nodes) point[axis] += points_[node][axis];
      point[axis] /= length(nodes);
    }
    return point;
  }

  [[nodiscard]] double spread(const std::vector<int>& nodes, const Centre& centre) const {
    double total = 0;
    for (const int node : nodes) total += distance(node, centre);
    return total;
  }

  const Machine& machine_;
  Points points_;
  Groups slots_;
  int count_;
  bool boxes_;
};

}  // namespace

std::vector<std::vector<int>> compact_subsets(const Machine& machine, int count) {
  std::vector<std::vector<int>> subsets{Clustering(machine, count, false).best_slots()};
  if (machine.spec.is_lattice()) subsets.push_back(Clustering(machine, count, true).best_slots());
  return subsets;
}

}  // namespace georank
