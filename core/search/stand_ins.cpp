#include "core/search/stand_ins.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/random.hpp"
#include "core/metrics/collective_flows.hpp"
#include "core/pattern/strided_grid.hpp"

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

/// The counted flows, with their messages priced in bytes.
std::vector<Flow> priced_pairs(const Pattern& pattern, double bytes_of_message) {
  std::vector<Flow> flows = pattern.graph.flows();
  if (bytes_of_message == 0 || !pattern.recording || !pattern.recording->messages) return flows;
  for (const Flow& flow : pattern.recording->messages->flows()) {
    flows.push_back({flow.source, flow.destination, bytes_of_message * flow.volume});
  }
  return flows;
}

Grid priced_grid(Grid grid, double bytes_of_message) {
  for (StencilEntry& entry : grid.stencil) entry.weight += bytes_of_message * entry.messages;
  return grid;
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
  const double bytes_of_call =
      pattern.recording && pattern.recording->messages ? machine.prices.bytes_of_message() : 0;
  const auto weight_of = [&](const Exchange& exchange) {
    return exchange.bytes + bytes_of_call * exchange.calls;
  };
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
      member_bytes_[number] += weight_of(exchange);
      exchanges.push_back({&set, exchange});
      if (exchange.is_all_to_all()) all_to_all_members += length(set.ranks);
    }
  }
  std::ranges::stable_sort(exchanges, std::greater(),
                           [&](const SetExchange& entry) { return weight_of(entry.exchange); });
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

double StandIns::collective_weight(double bytes_of_message) const {
  double weight = 0;
  for (const Flow& flow : flows_) weight += flow.volume + bytes_of_message * flow.messages;
  return weight;
}

Pattern StandIns::pairs(double bytes_of_message) const {
  Pattern priced{pattern_.graph, pattern_.points, pattern_.grid, pattern_.is_irregular};
  if (bytes_of_message == 0) return priced;
  const auto flows = priced_pairs(pattern_, bytes_of_message);
  priced.graph = pattern_.graph.is_directed() ? Graph::directed(pattern_.size(), flows)
                                              : Graph::undirected(pattern_.size(), flows);
  if (!priced.grid) return priced;
  priced.grid = priced_grid(*priced.grid, bytes_of_message);
  const double total = priced.graph.total_weight();
  priced.is_irregular = priced.is_irregular || std::abs(priced.grid->graph().total_weight() -
                                                        total) > GridFit::kMostMisfit * total;
  return priced;
}

Pattern StandIns::whole(double bytes_of_message) const {
  auto flows = priced_pairs(pattern_, bytes_of_message);
  // The edge of a grid has both directions in one flow.
  for (int i = pattern_.graph.is_directed() ? 0 : length(flows); i-- > 0;) {
    flows[i].volume /= 2;
    flows.push_back({flows[i].destination, flows[i].source, flows[i].volume});
  }
  for (const Flow& flow : flows_) {
    flows.push_back(
        {flow.source, flow.destination, flow.volume + bytes_of_message * flow.messages});
  }
  Graph graph = Graph::directed(pattern_.size(), flows);
  if (!pattern_.grid) return Pattern::of_graph(std::move(graph));
  return {std::move(graph), pattern_.points, priced_grid(*pattern_.grid, bytes_of_message), true};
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
