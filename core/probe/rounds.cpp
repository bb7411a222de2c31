#include "core/probe/rounds.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <unordered_set>

#include "core/base/numbers.hpp"
#include "core/base/random.hpp"

namespace georank {
namespace {

constexpr int kMostNodesForAllPairs = 16;
constexpr int kRepeats = 3;
constexpr int kOpeningRandomRounds = 5;
/// A network that has shown no level after this many rounds is flat.
constexpr int kRoundsForFlat = 16;
/// A trip within this share of a level's limit is measured again.
constexpr double kDoubtfulShare = 0.03;
/// This bounds the search for a partner, so that a round is planned in linear time.
constexpr int kMostGroupsTried = 1024;

Round pair_off(std::span<const int> nodes) {
  Round round;
  for (int i = 1; i < length(nodes); i += 2) round.emplace_back(nodes[i - 1], nodes[i]);
  return round;
}

Round random_round(int nodes, int seed) {
  auto order = sequence(nodes);
  Random(seed).shuffle(order);
  return pair_off(order);
}

/// One round of a tournament in which each meets each.
Round tournament_round(int nodes, int number) {
  const int circle = nodes - 1 + nodes % 2;
  Round round;
  if (circle < nodes) round.emplace_back(number, circle);
  for (int step = 1; 2 * step < circle; ++step) {
    round.emplace_back((number + step) % circle, (number + circle - step) % circle);
  }
  return round;
}

struct FreeNodes {
  int group;
  std::vector<int> nodes;
};

/// The largest groups first.
std::list<FreeNodes> free_nodes(const Grouping& grouping, const std::vector<bool>& is_busy) {
  std::vector<FreeNodes> groups(grouping.groups);
  for (int node = 0; node < length(is_busy); ++node) {
    FreeNodes& own = groups[grouping.group_of_node[node]];
    own.group = grouping.group_of_node[node];
    if (!is_busy[node]) own.nodes.push_back(node);
  }
  std::erase_if(groups, [](const FreeNodes& group) { return group.nodes.empty(); });
  std::ranges::stable_sort(groups, std::greater(),
                           [](const FreeNodes& group) { return group.nodes.size(); });
  return {groups.begin(), groups.end()};
}

/// Pairs nodes of different groups, where `may_meet(a, b)` allows. Large groups meet first: what
/// they learn holds for many nodes, and they soon take in the small ones.
template <class MayMeet>
void pair_groups(std::list<FreeNodes> groups, const MayMeet& may_meet, Round& round) {
  while (!groups.empty()) {
    FreeNodes first = std::move(groups.front());
    groups.pop_front();
    int tried = 0;
    for (auto other = groups.begin();
         other != groups.end() && !first.nodes.empty() && ++tried <= kMostGroupsTried;) {
      while (!first.nodes.empty() && !other->nodes.empty() && may_meet(first.group, other->group)) {
        round.emplace_back(first.nodes.back(), other->nodes.back());
        other->nodes.pop_back();
        first.nodes.pop_back();
      }
      other = other->nodes.empty() ? groups.erase(other) : std::next(other);
    }
  }
}

}  // namespace

std::vector<Round> opening_rounds(int nodes) {
  std::vector<Round> rounds;
  if (nodes <= kMostNodesForAllPairs) {
    const int in_tournament = nodes - 1 + nodes % 2;
    for (int i = 0; i < kRepeats * in_tournament; ++i)
      rounds.push_back(tournament_round(nodes, i % in_tournament));
    return rounds;
  }
  // One round comes twice, to show the noise.
  const auto order = sequence(nodes);
  rounds = {pair_off(order), pair_off(std::span(order).subspan(1)), pair_off(order)};
  for (int i = 0; i < kOpeningRandomRounds; ++i) rounds.push_back(random_round(nodes, i));
  return rounds;
}

Round next_round(const RoundTrips& measured, int number) {
  const int nodes = measured.nodes();
  if (nodes <= kMostNodesForAllPairs || number >= kMostRoundsOfTrips) return {};
  const auto levels = measured.levels();
  if (levels.empty()) return number < kRoundsForFlat ? random_round(nodes, number) : Round{};

  const Grouping& leaves = levels[0];
  const auto key = [&](std::int64_t a, std::int64_t b) {
    return std::min(a, b) * leaves.groups + std::max(a, b);
  };
  std::unordered_set<std::int64_t> have_met;
  std::vector<bool> is_busy(nodes);
  Round round;
  for (const RoundTrips::Trip& trip : measured.trips()) {
    const NodePair pair = trip.pair;
    have_met.insert(key(leaves.group_of_node[pair.first], leaves.group_of_node[pair.second]));
    if (trip.count < kRepeats &&
        std::abs(trip.less(leaves.offsets) / leaves.limit - 1) < kDoubtfulShare &&
        !is_busy[pair.first] && !is_busy[pair.second]) {
      round.push_back(pair);
      is_busy[pair.first] = is_busy[pair.second] = true;
    }
  }
  pair_groups(
      free_nodes(leaves, is_busy), [&](int a, int b) { return have_met.insert(key(a, b)).second; },
      round);
  return round;
}

Round pairs_inside(const Grouping& grouping, int turn) {
  Round round;
  for (auto& [group, nodes] :
       free_nodes(grouping, std::vector<bool>(grouping.group_of_node.size()))) {
    std::rotate(nodes.begin(), nodes.begin() + turn % length(nodes), nodes.end());
    std::ranges::copy(pair_off(nodes), std::back_inserter(round));
  }
  return round;
}

Round pairs_across(const Grouping& grouping) {
  Round round;
  pair_groups(
      free_nodes(grouping, std::vector<bool>(grouping.group_of_node.size())),
      [](int /*a*/, int /*b*/) { return true; }, round);
  return round;
}

}  // namespace georank
