#include "core/refine/slot_placement.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/partition/bisection.hpp"
#include "core/partition/cutter.hpp"

namespace georank {
namespace {

/// The weight of the edges inside nodes, each counted once for every level that it crosses.
double inner_cost(const Problem& problem, const Mapping& mapping) {
  const Machine& machine = problem.machine;
  double cost = 0;
  problem.pattern.graph.for_each_edge([&](int rank, const Arc& arc) {
    if (machine.node_of_slot[mapping[rank]] != machine.node_of_slot[mapping[arc.to]]) return;
    const auto groups = machine.inner_groups[mapping[rank]];
    const auto difference =
        std::ranges::mismatch(groups, machine.inner_groups[mapping[arc.to]]).in1;
    cost += arc.weight * static_cast<double>(groups.end() - difference);
  });
  return cost;
}

class SlotPlacer {
 public:
  explicit SlotPlacer(const Problem& problem)
      : problem_(problem),
        levels_(1 + problem.machine.inner_groups.dimensions),
        cutter_(problem.pattern.points, {}),
        scratch_(problem.pattern.size(), -1),
        mapping_(problem.pattern.size()) {}

  /// Places the ranks of each group, be it a site or a node, on that group's slots.
  Mapping run(std::span<const int> group_of_rank, std::span<const int> group_of_slot, int groups) {
    Groups ranks(group_of_rank, groups);
    Groups slots(group_of_slot, groups);
    const auto before = [&](int a, int b) {
      const int level = first_difference(a, b);
      return level == levels_ ? a < b : label(a, level) < label(b, level);
    };
    for (int group = 0; group < groups; ++group) {
      std::ranges::sort(slots[group], before);
      place(ranks[group], slots[group]);
    }
    return std::move(mapping_);
  }

 private:
  [[nodiscard]] int label(int slot, int level) const {
    const Machine& machine = problem_.machine;
    return level == 0 ? machine.node_of_slot[slot] : machine.inner_groups[slot][level - 1];
  }

  [[nodiscard]] int first_difference(int a, int b) const {
    int level = 0;
    while (level < levels_ && label(a, level) == label(b, level)) ++level;
    return level;
  }

  /// `ranks` is in ascending order.
  void place(std::span<int> ranks, std::span<const int> slots) {
    const int level = first_difference(slots.front(), slots.back());
    if (level == levels_) {
      place_among_equals(ranks, slots);
      return;
    }
    const int count = length(slots);
    int middle = 0;
    for (int i = 1; i < count; ++i) {
      const bool is_boundary = label(slots[i - 1], level) != label(slots[i], level);
      if (is_boundary && std::abs(2 * i - count) < std::abs(2 * middle - count)) middle = i;
    }
    const Sides sides = split(ranks, slots.first(middle));
    for (int i = 0; i < count; ++i) scratch_[ranks[i]] = sides[i];
    std::ranges::sort(ranks, {}, [&](int rank) { return std::pair(scratch_[rank], rank); });
    for (const int rank : ranks) scratch_[rank] = -1;
    place(ranks.first(middle), slots.first(middle));
    place(ranks.subspan(middle), slots.subspan(middle));
  }

  /// The best of: the ranks in their order, a plane across each axis, and a cut of their graph.
  Sides split(std::span<const int> ranks, std::span<const int> lower_slots) {
    const Pattern& pattern = problem_.pattern;
    const int count = length(ranks);
    BisectionInput input{pattern.graph.subgraph(ranks, scratch_), std::vector<int>(count, 1),
                         std::vector<double>(count), length(lower_slots)};
    const bool has_first = ranks[0] == 0;
    const int first_side = std::ranges::count(lower_slots, 0) > 0 ? 0 : 1;
    if (has_first) input.pulls[0] = (1 - 2 * first_side) * 4 * input.graph.total_weight();

    Sides best;
    double least = 0;
    const auto consider = [&](Sides sides) {
      if (has_first && sides[0] != first_side) {
        std::swap(sides[0], *std::ranges::find(sides, first_side));
      }
      const double cost = cut_weight(input.graph, sides);
      if (!best.empty() && cost >= least) return;
      least = cost;
      best = std::move(sides);
    };
    const auto consider_order = [&](std::span<const int> order) {
      Sides sides(count, 1);
      for (const int rank : order.first(input.target)) {
        sides[std::ranges::lower_bound(ranks, rank) - ranks.begin()] = 0;
      }
      consider(std::move(sides));
    };
    consider_order(ranks);
    std::vector<int> order(ranks.begin(), ranks.end());
    for (int axis = 0; axis < pattern.points.dimensions; ++axis) {
      cutter_.cut(order, input.target, axis, has_first && first_side == 1 ? ~Flips{0} : 0);
      consider_order(order);
    }
    if (!pattern.grid || has_first) consider(bisect(input, 1, random_));
    return best;
  }

  /// Both lists are in ascending order.
  void place_among_equals(std::span<const int> ranks, std::span<const int> slots) {
    int next = 0;
    for (const int rank : ranks) {
      if (std::ranges::binary_search(slots, rank)) {
        mapping_[rank] = rank;
        continue;
      }
      while (std::ranges::binary_search(ranks, slots[next])) ++next;
      mapping_[rank] = slots[next++];
    }
  }

  const Problem& problem_;
  int levels_;
  Cutter cutter_;
  Random random_{1};
  std::vector<int> scratch_;
  Mapping mapping_;
};

}  // namespace

Mapping place_on_slots(const Problem& problem, const Assignment& assignment) {
  return SlotPlacer(problem).run(assignment, problem.sites.site_of_slot, problem.sites.count());
}

Mapping place_within_nodes(const Problem& problem) {
  const Machine& machine = problem.machine;
  Mapping launched = sequence(machine.slot_count());
  if (machine.inner_groups.empty()) return launched;
  Mapping placed =
      SlotPlacer(problem).run(machine.node_of_slot, machine.node_of_slot, machine.node_count());
  return inner_cost(problem, placed) < inner_cost(problem, launched) ? placed : launched;
}

}  // namespace georank
