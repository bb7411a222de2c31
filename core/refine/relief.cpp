#include "core/refine/relief.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

namespace georank {
namespace {

/// A partner is sought on this many of the nodes that a rank talks to, before any others.
constexpr int kMostNearNodes = 4;
/// Ranks with this share of the heaviest one's burden are as good to send away.
constexpr double kNearlyHeaviest = 0.7;
/// An exchange may overfill its other node by less than it relieves this one, so a few passes
/// follow.
constexpr int kPasses = 3;
/// In each pass, the search for far partners looks at each rank no more often than this.
constexpr std::int64_t kLooksAtRank = 16;

class Relief {
 public:
  Relief(const Graph& graph, const Machine& machine, const QuantityTable& burdens,
         const Amounts& limits, int gpus, Mapping mapping)
      : graph_(graph),
        machine_(machine),
        burdens_(burdens),
        limits_(limits),
        gpus_(std::max(gpus, 1)),
        mapping_(std::move(mapping)),
        sums_(contracted(burdens, machine.nodes_of(mapping_), machine.node_count())),
        ranks_of_node_(machine.nodes_of(mapping_), machine.node_count()),
        kind_of_rank_(mapping_.size()) {
    for (int rank = 0; rank < length(mapping_) && !machine.kind_of_slot.empty(); ++rank) {
      kind_of_rank_[rank] = machine.kind_of_slot[mapping_[rank]];
    }
    next_of_kind_.resize(std::ranges::max(kind_of_rank_) + 1);
    ranks_of_kind_ = Groups(kind_of_rank_, length(next_of_kind_));
  }

  Mapping run() {
    for (int pass = 0; pass < kPasses; ++pass) {
      for (column_ = 0; column_ < length(limits_); ++column_) {
        looks_left_ = kLooksAtRank * length(mapping_);
        for (int node = 0; node < machine_.node_count(); ++node) relieve(node);
      }
    }
    return std::move(mapping_);
  }

 private:
  [[nodiscard]] int node_of(int rank) const { return machine_.node_of_slot[mapping_[rank]]; }
  [[nodiscard]] double burden(int rank) const { return burdens_[rank][column_]; }

  /// The seconds of a rank's edges if it were on `node`.
  [[nodiscard]] double cost_on(int rank, int node) const {
    double cost = 0;
    for (const Arc& arc : graph_.arcs(rank)) {
      const int other = node_of(arc.to);
      if (other == node) continue;
      cost += arc.weight * (machine_.prices[Level::kNode].byte +
                            machine_.node_hops(node, other) * machine_.prices[Level::kSwitch].byte);
    }
    return cost;
  }

  [[nodiscard]] bool can_exchange(int rank, int partner) const {
    const int here = node_of(rank);
    const int there = node_of(partner);
    if (partner == 0 || there == here || burden(partner) > kNearlyHeaviest * burden(rank) ||
        kind_of_rank_[partner] != kind_of_rank_[rank] || partner % gpus_ != rank % gpus_) {
      return false;
    }
    for (int i = 0; i < length(limits_); ++i) {
      const double moved = burdens_[rank][i] - burdens_[partner][i];
      const double most =
          i == column_ ? std::max(limits_[i], sums_[here][i] - moved / 2) : limits_[i];
      if (moved > 0 ? sums_[there][i] + moved > most : moved < 0 && sums_[here][i] - moved > most)
        return false;
    }
    return true;
  }

  /// The rank of `node` whose coming costs least for the relief that it brings, and that cost.
  [[nodiscard]] std::pair<double, int> best_partner_on(int node, int rank) const {
    std::pair best(std::numeric_limits<double>::infinity(), -1);
    const double of_leaving = cost_on(rank, node) - cost_on(rank, node_of(rank));
    for (const int partner : ranks_of_node_[node]) {
      if (!can_exchange(rank, partner)) continue;
      const double cost = of_leaving + cost_on(partner, node_of(rank)) - cost_on(partner, node);
      best = std::min(best, {cost / (burden(rank) - burden(partner)), partner});
    }
    return best;
  }

  /// Negative if there is none.
  int find_partner(int rank) {
    std::vector<int> near;
    for (const Arc& arc : graph_.arcs(rank)) {
      const int node = node_of(arc.to);
      if (length(near) < kMostNearNodes && node != node_of(rank) &&
          std::ranges::count(near, node) == 0)
        near.push_back(node);
    }
    std::pair best(std::numeric_limits<double>::infinity(), -1);
    for (const int node : near) best = std::min(best, best_partner_on(node, rank));
    if (best.second >= 0) return best.second;
    // Nodes fill up, so each search goes on where the last one ended.
    const auto others = ranks_of_kind_[kind_of_rank_[rank]];
    int& next = next_of_kind_[kind_of_rank_[rank]];
    for (int looks = 0; looks < length(others) && looks_left_-- > 0; ++looks) {
      if (can_exchange(rank, others[next]))
        return best_partner_on(node_of(others[next]), rank).second;
      next = (next + 1) % length(others);
    }
    return -1;
  }

  void exchange(int rank, int partner) {
    for (const auto& [leaves, comes] : {std::pair(rank, partner), std::pair(partner, rank)}) {
      *std::ranges::find(ranks_of_node_[node_of(leaves)], leaves) = comes;
      for (int i = 0; i < length(limits_); ++i)
        sums_[node_of(leaves)][i] += burdens_[comes][i] - burdens_[leaves][i];
    }
    std::swap(mapping_[rank], mapping_[partner]);
  }

  /// Sends the heavy ranks away first, and of those the ones that talk most to other nodes.
  void relieve(int node) {
    const auto is_overfull = [&] { return sums_[node][column_] > limits_[column_]; };
    if (!is_overfull()) return;
    std::vector<int> ranks(ranks_of_node_[node].begin(), ranks_of_node_[node].end());
    const double heaviest =
        burden(std::ranges::max(ranks, {}, [&](int rank) { return burden(rank); }));
    std::vector<std::tuple<double, double, int>> order;
    for (const int rank : ranks) {
      if (rank != 0)
        order.emplace_back(-std::min(burden(rank), kNearlyHeaviest * heaviest),
                           -cost_on(rank, node), rank);
    }
    std::ranges::sort(order);
    int failures = 0;
    for (const auto& [lightness, closeness, rank] : order) {
      if (!is_overfull() || failures > gpus_) return;
      const int partner = find_partner(rank);
      if (partner >= 0) {
        exchange(rank, partner);
      } else {
        ++failures;
      }
    }
  }

  const Graph& graph_;
  const Machine& machine_;
  const QuantityTable& burdens_;
  Amounts limits_;
  int gpus_;
  Mapping mapping_;
  QuantityTable sums_;
  Groups ranks_of_node_;
  std::vector<int> kind_of_rank_;
  Groups ranks_of_kind_;
  std::vector<int> next_of_kind_;
  /// The quantity that is being relieved.
  int column_ = 0;
  std::int64_t looks_left_ = 0;
};

}  // namespace

Mapping relieve_nodes(const Graph& graph, const Machine& machine, const QuantityTable& burdens,
                      const Amounts& limits, int gpus, Mapping mapping) {
  return Relief(graph, machine, burdens, limits, gpus, std::move(mapping)).run();
}

}  // namespace georank
