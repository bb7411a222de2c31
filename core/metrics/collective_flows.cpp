#include "core/metrics/collective_flows.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/base/random.hpp"

namespace georank {
namespace {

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
  AllToAll(const Machine& machine, std::span<const int> slots, int local_size,
           const Exchange& exchange)
      : machine_(machine),
        receivers_(length(slots) - local_size),
        pair_bytes_(exchange.bytes / receivers_),
        calls_(exchange.calls) {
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
        if (pairs > 0) visit(flow_of(from, groups_[j], pairs));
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
        visit(flow_of(from, to, pairs * ((receivers_ - from.receivers) / reached)));
      }
    }
  }

 private:
  [[nodiscard]] Flow flow_of(const Cluster& from, const Cluster& to, double pairs) const {
    return {from.slot, to.slot, pairs * pair_bytes_, pairs * calls_};
  }
  [[nodiscard]] int node_of(int slot) const { return machine_.node_of_slot[slot]; }
  [[nodiscard]] bool share_node(int a, int b) const { return node_of(a) == node_of(b); }
  [[nodiscard]] bool share_group(int a, int b) const {
    return machine_.inner_groups.empty() ||
           std::ranges::equal(machine_.inner_groups[a], machine_.inner_groups[b]);
  }

  const Machine& machine_;
  double receivers_;
  double pair_bytes_;
  double calls_;
  std::vector<Cluster> groups_;
  std::vector<Cluster> nodes_;
};

/// A set's members on each of their nodes. The nodes are in the order of their first members.
class MembersByNode {
 public:
  MembersByNode(const Machine& machine, std::span<const int> slots) : slots_(slots) {
    std::unordered_map<int, int> number_of_node;
    for (const int slot : slots) {
      const int node = machine.node_of_slot[slot];
      node_of_place_.push_back(
          number_of_node.try_emplace(node, length(number_of_node)).first->second);
    }
    count_ = length(number_of_node);
    places_ = Groups(node_of_place_, count_);
  }

  [[nodiscard]] NodeSpread spread() const {
    const auto is_like_first = [&](int node) { return places_[node].size() == places_[0].size(); };
    return {count_, std::ranges::all_of(sequence(count_), is_like_first),
            std::ranges::is_sorted(node_of_place_)};
  }

  [[nodiscard]] int node_of(int place) const { return node_of_place_[place]; }

  [[nodiscard]] std::vector<int> leaders() const {
    std::vector<int> slots(count_);
    for (int node = 0; node < count_; ++node) slots[node] = slots_[places_[node][0]];
    return slots;
  }

  void visit_each_node(const Exchange& exchange, const VisitFlow& visit) const {
    for (int node = 0; node < count_; ++node) {
      std::vector<int> members;
      for (const int place : places_[node]) members.push_back(slots_[place]);
      for_each_flow(exchange, std::move(members), 0, visit);
    }
  }

 private:
  std::span<const int> slots_;
  std::vector<int> node_of_place_;
  int count_ = 0;
  Groups places_;
};

std::vector<int> seat(Seating seating, std::vector<int> members, int root) {
  switch (seating) {
    case Seating::kInOrder:
      break;
    case Seating::kFromRoot:
      std::rotate(members.begin(), members.begin() + root, members.end());
      break;
    case Seating::kRootSwapped:
      std::swap(members[0], members[root]);
      break;
    case Seating::kRootAndFirst:
      return root == 0 ? std::vector<int>{} : std::vector{members[root], members[0]};
    case Seating::kPairsSwapped:
      for (int pair = 0; pair < pairs_before_butterfly(length(members)); ++pair) {
        std::swap(members[2 * pair], members[2 * pair + 1]);
      }
  }
  return members;
}

}  // namespace

void for_each_flow(const Exchange& exchange, std::vector<int> members, int root,
                   const VisitFlow& visit) {
  const Stage& stage = exchange.stage;
  members = seat(stage.seating, std::move(members), root);
  for_each_message(
      stage.algorithm, length(members), [&](int from, int to, double blocks, double messages) {
        if (stage.is_reversed) std::swap(from, to);
        visit({members[from], members[to], blocks * exchange.bytes, messages * exchange.calls});
      });
}

NodeSpread spread_of(const Machine& machine, std::span<const int> slots) {
  return MembersByNode(machine, slots).spread();
}

void for_each_modelled_flow(const CollectiveModel& model, const Assumptions& assumed,
                            const Machine& machine, const Mapping& mapping,
                            const VisitFlow& visit) {
  struct PendingAllToAll {
    int set;
    std::vector<int> slots;
    Exchange exchange;
  };
  std::vector<PendingAllToAll> all_to_alls;
  double all_to_all_members = 0;
  for (int set = 0; set < length(model.sets); ++set) {
    std::vector<int> slots = model.sets[set].ranks;
    for (int& slot : slots) slot = mapping[slot];
    const MembersByNode nodes(machine, slots);
    for (const Exchange& exchange : model.exchanges(set, nodes.spread(), assumed)) {
      const bool is_of_leaders = exchange.stage.among == Among::kLeaders;
      if (exchange.stage.among == Among::kEachNode) {
        nodes.visit_each_node(exchange, visit);
      } else if (exchange.is_all_to_all()) {
        all_to_alls.push_back({set, is_of_leaders ? nodes.leaders() : slots, exchange});
        all_to_all_members += length(all_to_alls.back().slots);
      } else if (is_of_leaders) {
        for_each_flow(exchange, nodes.leaders(), nodes.node_of(exchange.root), visit);
      } else {
        for_each_flow(exchange, slots, exchange.root, visit);
      }
    }
  }
  // They share one budget, so they come last.
  for (const auto& [set, slots, exchange] : all_to_alls) {
    const AllToAll all_to_all(machine, slots, model.sets[set].local_size, exchange);
    all_to_all.visit_inside_nodes(visit);
    all_to_all.visit_between_nodes(kNodePairs * length(slots) / all_to_all_members, Random(set),
                                   visit);
  }
}

}  // namespace georank
