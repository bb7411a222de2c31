#include "core/metrics/collective_flows.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/base/random.hpp"

namespace georank {
namespace {

using VisitFlow = std::function<void(const Flow&)>;

/// The pairs of nodes that all of a model's all-to-alls may take together. Routing this many takes
/// about a tenth of a second.
constexpr double kNodePairs = 1 << 19;
constexpr int kLeastPartners = 4;

/// The members of an all-to-all that share a node, or a group inside one.
struct Cluster {
  int slot = 0;
  double senders = 0;
  double receivers = 0;
  /// How many of them both send and receive. They send nothing to themselves.
  double both = 0;

  void absorb(const Cluster& other) {
    senders += other.senders;
    receivers += other.receivers;
    both += other.both;
  }
};

/// Merges each run of clusters that `is_together` holds for.
template <class IsTogether>
std::vector<Cluster> merged(const std::vector<Cluster>& clusters, const IsTogether& is_together) {
  std::vector<Cluster> result;
  for (const Cluster& cluster : clusters) {
    if (result.empty() || !is_together(result.back().slot, cluster.slot)) {
      result.push_back({cluster.slot});
    }
    result.back().absorb(cluster);
  }
  return result;
}

class AllToAll {
 public:
  AllToAll(const Machine& machine, std::span<const int> slots, int local_size, double bytes)
      : machine_(machine), receivers_(length(slots) - local_size), pair_bytes_(bytes / receivers_) {
    std::vector<Cluster> members;
    for (int place = 0; place < length(slots); ++place) {
      const double sends = local_size == 0 || place < local_size ? 1 : 0;
      const double receives = place >= local_size ? 1 : 0;
      members.push_back({slots[place], sends, receives, sends * receives});
    }
    std::ranges::sort(members, [&](const Cluster& a, const Cluster& b) {
      if (!share_node(a.slot, b.slot)) return node_of(a.slot) < node_of(b.slot);
      if (share_group(a.slot, b.slot)) return a.slot < b.slot;
      return std::ranges::lexicographical_compare(machine.inner_groups[a.slot],
                                                  machine.inner_groups[b.slot]);
    });
    groups_ = merged(members, [&](int a, int b) { return share_node(a, b) && share_group(a, b); });
    nodes_ = merged(groups_, [&](int a, int b) { return share_node(a, b); });
  }

  void visit_inside_nodes(const VisitFlow& visit) const {
    for (int i = 0, first = 0; i < length(groups_); ++i) {
      const Cluster& from = groups_[i];
      if (!share_node(groups_[first].slot, from.slot)) first = i;
      for (int j = first; j < length(groups_) && share_node(groups_[j].slot, from.slot); ++j) {
        const double pairs = from.senders * groups_[j].receivers - (i == j ? from.both : 0);
        if (pairs > 0) visit({from.slot, groups_[j].slot, pairs * pair_bytes_});
      }
    }
  }

  /// Every node sends at the same distances in the list of nodes, so that all receive alike.
  void visit_between_nodes(double most_pairs, Random random, const VisitFlow& visit) const {
    const int count = length(nodes_);
    const auto partners = static_cast<int>(
        std::min<double>(count - 1, std::max<double>(kLeastPartners, most_pairs / count)));
    std::vector<int> distances;
    for (int i = 0; i < partners; ++i) {
      const int least = share_begin(count - 1, partners, i);
      distances.push_back(1 + least +
                          random.below(share_begin(count - 1, partners, i + 1) - least));
    }
    for (int node = 0; node < count; ++node) {
      const Cluster& from = nodes_[node];
      double reached = 0;
      for (const int distance : distances) reached += nodes_[(node + distance) % count].receivers;
      for (const int distance : distances) {
        const Cluster& to = nodes_[(node + distance) % count];
        const double pairs = from.senders * to.receivers;
        if (pairs == 0) continue;
        visit(
            {from.slot, to.slot, pairs * pair_bytes_ * ((receivers_ - from.receivers) / reached)});
      }
    }
  }

 private:
  [[nodiscard]] int node_of(int slot) const { return machine_.node_of_slot[slot]; }
  [[nodiscard]] bool share_node(int a, int b) const { return node_of(a) == node_of(b); }
  [[nodiscard]] bool share_group(int a, int b) const {
    return machine_.inner_groups.empty() ||
           std::ranges::equal(machine_.inner_groups[a], machine_.inner_groups[b]);
  }

  const Machine& machine_;
  double receivers_;
  double pair_bytes_;
  std::vector<Cluster> groups_;
  std::vector<Cluster> nodes_;
};

/// The first member on each node acts for the others there.
void visit_by_node(const Exchange& exchange, const Machine& machine, std::span<const int> slots,
                   const VisitFlow& visit) {
  std::unordered_map<int, int> leader_of_node;
  std::vector<int> leaders;
  for (const int slot : slots) {
    const auto [entry, is_new] =
        leader_of_node.try_emplace(machine.node_of_slot[slot], length(leaders));
    if (is_new) {
      leaders.push_back(slot);
    } else {
      visit({slot, leaders[entry->second], exchange.stage.scale});
    }
  }
  for_each_flow(exchange.stage, leaders, leader_of_node[machine.node_of_slot[slots[exchange.root]]],
                visit);
}

}  // namespace

void for_each_modelled_flow(const CollectiveModel& model, const Machine& machine,
                            const Mapping& mapping, const VisitFlow& visit) {
  double all_to_all_members = 0;
  for (const Exchange& exchange : model.exchanges) {
    if (exchange.is_all_to_all()) all_to_all_members += length(model.sets[exchange.set].ranks);
  }
  for (const Exchange& exchange : model.exchanges) {
    const RankSet& set = model.sets[exchange.set];
    std::vector<int> slots = set.ranks;
    for (int& slot : slots) slot = mapping[slot];
    if (exchange.is_all_to_all()) {
      const AllToAll all_to_all(machine, slots, set.local_size, exchange.stage.scale);
      all_to_all.visit_inside_nodes(visit);
      all_to_all.visit_between_nodes(kNodePairs * length(slots) / all_to_all_members,
                                     Random(exchange.set), visit);
    } else if (exchange.stage.is_by_node) {
      visit_by_node(exchange, machine, slots, visit);
    } else {
      for_each_flow(exchange.stage, slots, exchange.root, visit);
    }
  }
}

}  // namespace georank
