#include "core/search/learned_pattern.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/search/burdens.hpp"
#include "core/search/stand_ins.hpp"

namespace georank {
namespace {

/// Traffic below this share of the rest cannot decide a placement, so it gets no search of its own.
constexpr double kNegligibleShare = 0.02;

/// A chain is cut into pieces whatever the effort, so it gets this share.
constexpr double kChainEffort = 0.05;

/// A job of up to this many ranks has the time for a search by each reading of the cost.
constexpr int kMostRanksForAllReadings = 2048;

constexpr int kMostBlends = 3;

/// What a message weighs in each search. The first gives the cost itself. The others find mappings
/// that lose neither in bytes nor if messages go one by one.
std::vector<double> weights_of_messages(const Pattern& pattern, const Machine& machine) {
  if (!pattern.recording || !pattern.recording->messages) return {0};
  const double bytes = machine.prices.bytes_of_message();
  if (pattern.size() > kMostRanksForAllReadings) return {bytes};
  return {bytes, 0, one_by_one_factor(machine) * bytes};
}

bool are_in_proportion(const Graph& a, const Graph& b) {
  const double total = b.total_weight();
  if (total == 0 || a.arc_count() == 0) return a.arc_count() == b.arc_count();
  return difference(a, total / a.total_weight(), b) <= kNegligibleShare * total;
}

/// Searches blends of the pattern and its rivals. Each gives more weight to the patterns that the
/// last one served worst.
void enter_blends(const Pattern& pattern, const Machine& machine, const Method& method,
                  const MapGraph& map_graph, Contest& contest) {
  std::vector<Graph> parts;
  const auto add = [&](const Pattern& part) {
    parts.push_back(StandIns(part, machine).whole(weights_of_messages(part, machine)[0]).graph);
  };
  add(pattern);
  std::ranges::for_each(pattern.rivals, add);
  std::vector<double> shares(parts.size(), pattern.size() * kBytesOfMessage);
  for (int round = 0; round < kMostBlends && (round == 0 || !contest.has_winner()); ++round) {
    std::vector<Flow> edges;
    for (int i = 0; i < length(parts); ++i) {
      const double scale = shares[i] / parts[i].total_weight();
      parts[i].for_each_edge([&](int rank, const Arc& arc) {
        edges.push_back({rank, arc.to, scale * arc.weight});
      });
    }
    const Mapping mapping =
        map_graph(Pattern::of_graph(Graph::undirected(pattern.size(), edges)), method);
    contest.enter("a blend of all patterns", mapping);
    for (int i = 0; i < length(parts); ++i) {
      const double launched = weighted_hops(parts[i], machine, contest.baseline());
      const double left = launched > 0 ? weighted_hops(parts[i], machine, mapping) / launched : 1;
      shares[i] *= std::clamp(left * left, 0.1, 2.0);
    }
  }
}

}  // namespace

void enter_learned_pattern(const Pattern& pattern, const Machine& machine, const Method& method,
                           const MapGraph& map_graph, Contest& contest) {
  const StandIns stand_ins(pattern, machine);
  std::vector<Graph> searched;
  const auto search_if_new = [&](const std::string& name, Pattern stand_in) {
    const auto is_alike = [&](const Graph& other) {
      return are_in_proportion(stand_in.graph, other);
    };
    if (std::ranges::any_of(searched, is_alike)) return;
    contest.enter(name, map_graph(stand_in, method));
    searched.push_back(std::move(stand_in.graph));
  };
  const PricedMetrics& launched = contest.launcher_metrics();
  for (const double bytes_of_message : weights_of_messages(pattern, machine)) {
    const std::string weighing = concat(", with ", human_bytes(bytes_of_message), " for a message");
    Pattern pairs = stand_ins.pairs(bytes_of_message);
    const double pair_weight = pairs.graph.total_weight();
    const double collective_weight = stand_ins.collective_weight(bytes_of_message);
    if (pair_weight >= kNegligibleShare * collective_weight)
      search_if_new("pairs" + weighing, std::move(pairs));
    if (collective_weight > kNegligibleShare * pair_weight) {
      search_if_new("pairs and collectives" + weighing, stand_ins.whole(bytes_of_message));
    }
  }
  if (!pattern.rivals.empty()) enter_blends(pattern, machine, method, map_graph, contest);
  Method quick = method;
  quick.effort *= kChainEffort;
  const double all_weight = launched.volume + machine.prices.bytes_of_message() * launched.messages;
  for (const auto& order : stand_ins.orders_by_set(kNegligibleShare * all_weight)) {
    contest.enter("set by set", map_graph(chain_through(order), quick));
  }
  // Blocks of ranks take their burdens along.
  if (pattern.recording && !pattern.recording->burdens.empty() && !method.moves_whole_nodes &&
      !moves_gpu_blocks(method, machine, pattern.size()) && machine.node_count() > 1) {
    enter_for_burdens(stand_ins.whole(weights_of_messages(pattern, machine)[0]),
                      pattern.recording->burdens, machine, method, map_graph, contest);
  }
}

}  // namespace georank
