#pragma once

#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "core/base/random.hpp"
#include "core/probe/probe.hpp"

namespace georank::test {

/// Round trips as published for AWS: 12.3 to 13.0 µs within a group, and 15.0 to 16.2 µs between
/// groups. Each one has 5% of noise, and one in 50 takes up to ten times as long.
class SimulatedNetwork : public Prober {
 public:
  SimulatedNetwork(std::vector<int> leaves, std::uint64_t seed)
      : leaf_of_node(std::move(leaves)), partners(leaf_of_node.size()), random_(seed) {}

  /// Leaves of 8 to 48 nodes.
  static std::vector<int> uneven_leaves(int nodes, Random& random) {
    std::vector<int> leaves;
    for (int leaf = 0; length(leaves) < nodes; ++leaf)
      leaves.insert(leaves.end(), 8 + random.below(41), leaf);
    leaves.resize(nodes);
    return leaves;
  }

  /// From now on a trip takes 1.1 µs in a leaf and 0.26 µs more between leaves, as on InfiniBand.
  /// Each node adds an offset of its own, with a standard deviation of 50 ns.
  void use_uneven_nodes() {
    while (offsets_.size() < leaf_of_node.size()) offsets_.push_back(0.05 * normal());
  }

  std::vector<LinkTimes> measure(const Round& round, bool /*with_rates*/) override {
    std::vector<LinkTimes> times;
    for (const auto& [a, b] : round) {
      partners[a].insert(b);
      partners[b].insert(a);
      const double own = Random(std::min(a, b) * partners.size() + std::max(a, b)).fraction();
      const bool is_near = leaf_of_node[a] == leaf_of_node[b];
      const double trip = !offsets_.empty() ? (is_near ? 1.1 : 1.36) + offsets_[a] + offsets_[b]
                          : is_near         ? 12.3 + 0.7 * own
                                            : 15 + 1.2 * own;
      std::vector<double> samples(kTripsOfPair);
      for (double& sample : samples) sample = 1e-6 * trip * noise();
      const double slowness = a == slow_node || b == slow_node ? 5 : 1;
      times.push_back({latency_of(samples), 1e-6, slowness / 12.5e9});
    }
    return times;
  }

  [[nodiscard]] bool is_out_of_time() const override { return false; }

  /// The share of the nodes that are in the group which has most of their leaf, and is mostly that.
  [[nodiscard]] double share_right(const Grouping& found) const {
    std::map<std::pair<int, int>, int> common;
    for (int node = 0; node < length(leaf_of_node); ++node)
      ++common[{leaf_of_node[node], found.group_of_node[node]}];
    double right = 0;
    for (const auto& [both, count] : common) {
      if (2 * count > std::ranges::count(leaf_of_node, both.first) &&
          2 * count > std::ranges::count(found.group_of_node, both.second)) {
        right += count;
      }
    }
    return right / length(leaf_of_node);
  }

  [[nodiscard]] int most_partners() const {
    return length(std::ranges::max(partners, {}, &std::set<int>::size));
  }

  std::vector<int> leaf_of_node;
  std::vector<std::set<int>> partners;
  int slow_node = -1;

 private:
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - random_.fraction()));
    return radius * std::cos(2 * std::numbers::pi * random_.fraction());
  }

  double noise() {
    const double usual = 1 + 0.05 * normal();
    return usual * (random_.below(50) == 0 ? 1 + 9 * random_.fraction() : 1);
  }

  std::vector<double> offsets_;
  Random random_;
};

}  // namespace georank::test
