#include "core/search/stand_ins.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/random.hpp"
#include "core/metrics/collective_flows.hpp"

namespace georank {
namespace {

/// The edges that all-to-alls may add, and the same for the other collectives. The search takes a
/// second or two for a graph of this size.
constexpr double kMostEdges = 1 << 19;
/// With fewer partners for each member, the search would fit the sample and not the all-to-all.
constexpr int kLeastPartners = 8;
/// A three-dimensional transpose has three families of sets.
constexpr int kMostFamilies = 3;

const CollectiveModel& model_of(const Pattern& pattern) {
  static const CollectiveModel kNone;
  return pattern.recording ? pattern.recording->collectives : kNone;
}

/// Each sender reaches every receiver, or else `partners` of them, spread at random over the set.
void add_all_to_all(const RankSet& set, const Exchange& exchange, int partners,
                    std::vector<Flow>& flows) {
  const auto receivers = std::span(set.ranks).subspan(set.local_size);
  const auto senders = set.local_size > 0 ? std::span(set.ranks).first(set.local_size) : receivers;
  const int count = length(receivers);
  partners = std::min(partners, count);
  for (const int sender : senders) {
    Random random(sender);
    for (int i = 0; i < partners; ++i) {
      const int first = share_begin(count, partners, i);
      const int width = share_begin(count, partners, i + 1) - first;
      flows.push_back({sender, receivers[first + random.below(width)],
                       exchange.bytes * width / count, exchange.calls * width});
    }
  }
}

struct SetExchange {
  const RankSet* set;
  Exchange exchange;
};

/// What happens inside nodes, an all-to-all over every rank, and a collective that goes through
/// every node in turn cost the same in any order.
bool is_fixed(const RankSet& set, const Exchange& exchange, int ranks) {
  const bool is_world = length(set.ranks) == ranks && set.local_size == 0;
  return exchange.stage.among == Among::kEachNode ||
         (is_world && (exchange.is_all_to_all() || exchange.stage.among == Among::kLeaders));
}

struct Family {
  std::vector<bool> has_rank;
  std::vector<int> sets;
  double bytes = 0;
};

}  // namespace

StandIns::StandIns(const Pattern& pattern, const Machine& machine)
    : pattern_(pattern), model_(model_of(pattern)), member_bytes_(model_.sets.size()) {
  const Mapping launched = default_mapping(pattern.size(), machine.slot_count());
  std::vector<SetExchange> exchanges;
  double all_to_all_members = 1;
  for (int number = 0; number < length(model_.sets); ++number) {
    const RankSet& set = model_.sets[number];
    std::vector<int> slots = set.ranks;
    for (int& slot : slots) slot = launched[slot];
    // The algorithms that matter are those that would run after a move.
    NodeSpread spread = spread_of(machine, slots);
    spread.is_consecutive = false;
    for (const Exchange& exchange : model_.exchanges(number, spread, {})) {
      if (is_fixed(set, exchange, pattern.size())) continue;
      member_bytes_[number] += exchange.bytes;
      exchanges.push_back({&set, exchange});
      if (exchange.is_all_to_all()) all_to_all_members += length(set.ranks);
    }
  }
  std::ranges::stable_sort(exchanges, std::greater(), [](const SetExchange& entry) {
    return entry.exchange.bytes + kBytesOfMessage * entry.exchange.calls;
  });
  const auto partners = static_cast<int>(kMostEdges / all_to_all_members);
  double other_edges = 0;
  for (auto& [set, exchange] : exchanges) {
    if (exchange.is_all_to_all()) {
      if (partners >= kLeastPartners) add_all_to_all(*set, exchange, partners, flows_);
    } else if (other_edges < kMostEdges) {
      // The cost of working node by node follows the number of nodes, as the cut of a chain does.
      if (exchange.stage.among == Among::kLeaders) exchange.stage = {Algorithm::kChain};
      for_each_flow(exchange, set->ranks, exchange.root, [&](const Flow& flow) {
        flows_.push_back(flow);
        ++other_edges;
      });
    }
  }
}

double StandIns::collective_bytes() const {
  double bytes = 0;
  for (const Flow& flow : flows_) bytes += flow.volume;
  return bytes;
}

Pattern StandIns::whole() const {
  auto flows = pattern_.graph.flows();
  flows.insert(flows.end(), flows_.begin(), flows_.end());
  Graph graph = Graph::directed(pattern_.size(), flows);
  if (!pattern_.grid) return Pattern::of_graph(std::move(graph));
  return {std::move(graph), pattern_.points, pattern_.grid, true};
}

std::vector<std::vector<int>> StandIns::orders_by_set(double least_bytes) const {
  auto sets = sequence(length(model_.sets));
  std::ranges::stable_sort(sets, std::greater(), [&](int set) { return member_bytes_[set]; });
  std::vector<Family> families(kMostFamilies, {std::vector<bool>(pattern_.size()), {}});
  for (const int set : sets) {
    const auto& ranks = model_.sets[set].ranks;
    const auto family = std::ranges::find_if(families, [&](const Family& other) {
      return std::ranges::none_of(ranks, [&](int rank) { return other.has_rank[rank]; });
    });
    if (length(ranks) == pattern_.size() || family == families.end()) continue;
    for (const int rank : ranks) family->has_rank[rank] = true;
    family->sets.push_back(set);
    family->bytes += member_bytes_[set] * length(ranks);
  }
  std::vector<std::vector<int>> orders;
  for (Family& family : families) {
    if (family.bytes <= least_bytes) continue;
    std::ranges::sort(family.sets, {},
                      [&](int set) { return std::ranges::min(model_.sets[set].ranks); });
    auto& order = orders.emplace_back();
    for (const int set : family.sets) {
      order.insert(order.end(), model_.sets[set].ranks.begin(), model_.sets[set].ranks.end());
    }
    for (int rank = 0; rank < pattern_.size(); ++rank) {
      if (!family.has_rank[rank]) order.push_back(rank);
    }
  }
  return orders;
}

Pattern chain_through(const std::vector<int>& order) {
  return Pattern::of_grid(Grid::with_faces({length(order)}), order);
}

}  // namespace georank
