#include "core/refine/slot_placement.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "core/cost/decision.hpp"
#include "core/partition/bisection.hpp"
#include "core/partition/cutter.hpp"
#include "core/refine/constraints.hpp"
#include "core/refine/slot_classes.hpp"

namespace georank {
namespace {

/// How many ranks are on a slot that prefers another class.
int count_mismatches(const Problem& problem, const Mapping& mapping) {
  int count = 0;
  for (int rank = 0; problem.classes.constrains() && rank < length(mapping); ++rank) {
    if (problem.classes.of_rank[rank] != problem.classes.of_slot[mapping[rank]]) ++count;
  }
  return count;
}

/// The ranks of a bisection, from those that belong most firmly on side 0 to those on side 1.
std::vector<int> order_by_side(const Graph& graph, const Sides& sides, std::span<const int> ranks) {
  std::vector<double> leanings(sides.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Arc& arc : graph.arcs(vertex)) {
      leanings[vertex] += (2 * sides[arc.to] - 1) * arc.weight;
    }
  }
  auto order = sequence(graph.size());
  std::ranges::sort(order, {}, [&](int i) { return std::tuple(sides[i], leanings[i], i); });
  for (int& vertex : order) vertex = ranks[vertex];
  return order;
}

class SlotPlacer {
 public:
  explicit SlotPlacer(const Problem& problem)
      : problem_(problem),
        levels_(1 + problem.machine.inner_groups.dimensions),
        cutter_(problem.pattern.points, {}),
        scratch_(problem.pattern.size(), -1),
        class_of_slot_(problem.pattern.size()),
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
      if (problem_.classes.constrains()) {
        deal_classes(problem_, ranks[group], slots[group], class_of_slot_);
      }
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
  void place(std::span<int> ranks, std::span<int> slots) {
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

  /// Orders the ranks by number, along each axis, and by a cut of their graph. The lower slots take
  /// the first ranks of each class, in the order for which that cuts least.
  Sides split(std::span<const int> ranks, std::span<const int> lower_slots) {
    const Pattern& pattern = problem_.pattern;
    const int count = length(ranks);
    BisectionInput input{pattern.graph.subgraph(ranks, scratch_), std::vector<int>(count, 1),
                         std::vector<double>(count), length(lower_slots)};
    const bool has_first = ranks[0] == 0;
    const int first_side = std::ranges::count(lower_slots, 0) > 0 ? 0 : 1;
    if (has_first) input.pulls[0] = (1 - 2 * first_side) * 4 * input.graph.total_weight();

    const RankClasses& classes = problem_.classes;
    std::vector<int> lower_quotas(classes.count);
    for (const int slot : lower_slots) ++lower_quotas[class_of_slot_[slot]];
    if (has_first && first_side == 0) --lower_quotas[classes.of(0)];

    Sides best;
    double least = 0;
    const auto consider_order = [&](std::span<const int> order) {
      Sides sides(count, 1);
      if (has_first) sides[0] = first_side;
      std::vector<int> room = lower_quotas;
      for (const int rank : order) {
        if (rank == 0 || room[classes.of(rank)]-- <= 0) continue;
        sides[std::ranges::lower_bound(ranks, rank) - ranks.begin()] = 0;
      }
      const double cost = cut_weight(input.graph, sides);
      if (!best.empty() && cost >= least) return;
      least = cost;
      best = std::move(sides);
    };
    consider_order(ranks);
    std::vector<int> order(ranks.begin(), ranks.end());
    for (int axis = 0; axis < pattern.points.dimensions; ++axis) {
      cutter_.cut(order, input.target, axis, has_first && first_side == 1 ? ~Flips{0} : 0);
      consider_order(order);
    }
    if (!pattern.grid || has_first) {
      consider_order(order_by_side(input.graph, bisect(input, 1, random_), ranks));
    }
    return best;
  }

  void place_among_equals(std::span<int> ranks, std::span<int> slots) {
    const RankClasses& classes = problem_.classes;
    std::ranges::sort(ranks, {}, [&](int rank) { return std::pair(classes.of(rank), rank); });
    std::ranges::sort(slots, {}, [&](int slot) { return std::pair(class_of_slot_[slot], slot); });
    for (int first = 0, end = 0; first < length(ranks); first = end) {
      while (end < length(ranks) && classes.of(ranks[end]) == classes.of(ranks[first])) ++end;
      place_in_order(ranks.subspan(first, end - first), slots.subspan(first, end - first));
    }
  }

  /// Both lists are in ascending order. A rank whose own slot is among them keeps it.
  void place_in_order(std::span<const int> ranks, std::span<const int> slots) {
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
  std::vector<int> class_of_slot_;
  Mapping mapping_;
};

}  // namespace

Mapping place_on_slots(const Problem& problem, const Assignment& assignment) {
  return SlotPlacer(problem).run(assignment, problem.sites.site_of_slot, problem.sites.count());
}

Mapping baseline_mapping(const Problem& problem) {
  if (allows_launcher_order(problem.classes, problem.machine)) {
    return sequence(problem.pattern.size());
  }
  Assignment assignment = problem.sites.site_of_slot;
  meet_constraints(problem, problem.pattern.graph, assignment);
  return place_on_slots(problem, assignment);
}

Mapping place_as_launched(const Problem& problem) {
  const Machine& machine = problem.machine;
  Mapping baseline = baseline_mapping(problem);
  if (machine.inner_groups.empty() && !problem.classes.constrains()) return baseline;
  Mapping placed = SlotPlacer(problem).run(machine.nodes_of(baseline), machine.node_of_slot,
                                           machine.node_count());
  const int fewer_mismatches =
      count_mismatches(problem, baseline) - count_mismatches(problem, placed);
  if (fewer_mismatches != 0) return fewer_mismatches > 0 ? placed : baseline;
  return is_cheaper(problem.pattern.graph, machine, baseline, placed) ? placed : baseline;
}

}  // namespace georank
