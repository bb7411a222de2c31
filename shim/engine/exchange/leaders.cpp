#include "shim/engine/exchange/leaders.hpp"

#include <unistd.h>

#include <algorithm>
#include <limits>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/refine/rank_classes.hpp"
#include "core/slots/memory.hpp"
#include "shim/engine/exchange/wire_core.hpp"

namespace georank::shim {
namespace {

/// The search has no more candidates or regions than this to share out.
constexpr int kMostSearchers = 32;

/// A searcher's memory, at about twice what was measured on grids and meshes.
constexpr std::int64_t kBytesOfSearcher = 16 << 20;
constexpr std::int64_t kBytesOfArc = 80;
constexpr std::int64_t kBytesOfRank = 200;
/// Further searchers join a node's first only while all fit this many times into its spare memory.
constexpr std::int64_t kMemoryMargin = 4;

/// Each step begins with a vote, so that a member that has failed can call the others off. It then
/// casts its one last vote, wherever the others are.
class RankTeam : public Team {
 public:
  explicit RankTeam(Collective members) : members_(std::move(members)) {}

  [[nodiscard]] int size() const override { return members_.size(); }
  [[nodiscard]] int index() const override { return members_.rank(); }

  void minimum(std::vector<double>& values) override {
    vote();
    members_.minimum(values);
  }

  void broadcast(std::vector<int>& values, int from) override {
    vote();
    members_.broadcast(values, from);
  }

  SearchOutcome search(const Pattern& own_pattern, const Machine& machine, const Method& method) {
    try {
      std::string bytes = members_.is_root() && size() > 1 ? wire::pack(own_pattern) : "";
      std::vector<int> megabytes{static_cast<int>(bytes.size() >> 20) + 1};
      broadcast(megabytes, 0);
      // Any lack of memory must show before the vote, not in the broadcast.
      bytes.reserve(static_cast<std::size_t>(megabytes[0]) << 20);
      vote();
      members_.broadcast(bytes);
      const Pattern received = members_.is_root() ? Pattern{} : wire::unpack<Pattern>(bytes);
      std::string().swap(bytes);
      Choice choice =
          choose_mapping(members_.is_root() ? own_pattern : received, machine, method, *this);
      vote();
      return {std::move(choice), ""};
    } catch (const std::exception& error) {
      if (!is_called_off_) static_cast<void>(members_.all(false));
      return {{}, error.what()};
    }
  }

 private:
  void vote() {
    is_called_off_ = !members_.all(true);
    if (is_called_off_) throw std::runtime_error("the search failed on another rank");
  }

  Collective members_;
  bool is_called_off_ = false;
};

/// Collective. How many ranks may search on each node. The searchers that a node lacks cores for
/// would only slow the others down.
int searchers_on_node(const Collective& group, const Pattern& pattern, const Machine& machine) {
  // The maximum over all ranks gives the root's need and, negated, the least spare memory.
  std::array<std::int64_t, 2> values{0, std::numeric_limits<std::int64_t>::min() + 1};
  if (group.is_root()) {
    values[0] = kBytesOfSearcher + kBytesOfRank * pattern.size() +
                kBytesOfArc * static_cast<std::int64_t>(pattern.graph.arc_count());
    values[0] *= 1 + length(pattern.rivals);
  }
  if (std::ranges::binary_search(choose_searchers(machine, kMostSearchers), group.rank())) {
    const auto ranks_here =
        std::ranges::count(machine.node_of_slot, machine.node_of_slot[group.rank()]);
    values[1] = sysconf(_SC_NPROCESSORS_ONLN) < ranks_here ? 0 : -spare_memory_bytes();
  }
  group.maximum(values);
  return static_cast<int>(
      std::clamp<std::int64_t>(-values[1] / (kMemoryMargin * values[0]), 1, kMostSearchers));
}

}  // namespace

std::vector<int> choose_searchers(const Machine& machine, int most_on_node) {
  const std::vector<int> places = places_in_nodes(machine);
  std::vector<int> searchers;
  for (int place = 0; place < most_on_node && length(searchers) < kMostSearchers; ++place) {
    for (int slot = 0; slot < length(places) && length(searchers) < kMostSearchers; ++slot) {
      if (places[slot] == place) searchers.push_back(slot);
    }
  }
  std::ranges::sort(searchers);
  return searchers;
}

SearchOutcome search_among(const Collective& group, const std::vector<int>& searchers,
                           const Pattern& pattern, const Machine& machine, const Method& method) {
  if (!std::ranges::binary_search(searchers, group.rank())) return {};
  if (group.is_root() && searchers.size() > 1)
    log::debug(concat(searchers.size(), " ranks share the search"));
  return RankTeam(group.among(searchers)).search(pattern, machine, method);
}

SearchOutcome search_together(const Collective& group, const Pattern& pattern,
                              const Machine& machine, const Method& method) {
  // A job on one node has no candidates to share, and a large one has enough nodes.
  const bool wants_more = machine.node_count() > 1 && machine.node_count() < kMostSearchers;
  const int most_on_node = wants_more ? searchers_on_node(group, pattern, machine) : 1;
  return search_among(group, choose_searchers(machine, most_on_node), pattern, machine, method);
}

std::vector<int> ranks_on_slots(const Mapping& mapping, int slots) {
  std::vector<int> ranks(slots, MPI_UNDEFINED);
  for (int rank = 0; rank < length(mapping); ++rank) ranks[mapping[rank]] = rank;
  return ranks;
}

}  // namespace georank::shim
