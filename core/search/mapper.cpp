#include "core/search/mapper.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/metrics/metrics.hpp"
#include "core/refine/objective.hpp"
#include "core/refine/slot_placement.hpp"
#include "core/search/blocks.hpp"
#include "core/search/learned_pattern.hpp"
#include "core/search/paper_method.hpp"
#include "core/search/search.hpp"
#include "core/transform/compact_subset.hpp"

namespace georank {
namespace {

Mapping map_one_to_one(const Pattern& pattern, const Machine& machine, RankClasses classes,
                       const Method& method, Team& team) {
  Problem problem(pattern, machine, std::move(classes));
  problem.holds_off_node_volume = method.holds_off_node_volume;
  problem.share_of_job = method.share_of_job;
  if (method.keeps_ranks_on_nodes) return place_as_launched(problem);
  return method.is_auto ? search(problem, method.effort, team)
                        : map_by_paper(problem, method, team);
}

/// A pattern's own classes take in the GPU rule.
RankClasses classes_of(const Pattern& pattern, const Machine& machine, const Method& method) {
  const std::vector<int>& own = pattern.class_of_rank;
  if (own.empty()) return classes_by_remainder(machine, method.gpus_per_node);
  return {std::ranges::max(own) + 1, own, own, true};
}

Mapping map_one_to_one(const Pattern& pattern, const Machine& machine, const Method& method,
                       Team& team) {
  return map_one_to_one(pattern, machine, classes_of(pattern, machine, method), method, team);
}

/// Maps onto `part`, whose slot i is `slots[i]` of the whole machine.
Mapping map_onto(const Pattern& pattern, const Machine& part, std::span<const int> slots,
                 const Method& method, Team& team) {
  Mapping mapping = map_one_to_one(pattern, part, method, team);
  for (int& slot : mapping) slot = slots[slot];
  return mapping;
}

/// Each slot becomes as many as it has ranks. Those are one more group inside the node, so that the
/// ranks of a slot are close to each other too.
Mapping map_many_to_one(const Pattern& pattern, const Machine& machine, const Method& method,
                        Team& team) {
  const auto slots = default_mapping(pattern.size(), machine.slot_count());
  Machine enlarged = machine.subset(slots);
  enlarged.inner_groups = PointList<int>(0, 1);
  enlarged.inner_groups.values = slots;
  enlarged.inner_levels = {Level::kCache};
  return map_onto(pattern, enlarged, slots, method, team);
}

Mapping map_onto_subset(const Pattern& pattern, const Machine& machine, Method method, Team& team) {
  auto subsets = compact_subsets(machine, pattern.size());
  if (method.is_auto) {
    // The launcher's slots come first, so the first mapping overloads no link.
    subsets.insert(subsets.begin(), sequence(pattern.size()));
    subsets.erase(std::unique(subsets.begin(), subsets.end()), subsets.end());
    method.effort /= length(subsets);
  } else {
    subsets.resize(1);
  }
  const Metrics launched = measure(pattern.graph, machine, sequence(pattern.size()));
  Mapping best;
  double least = 0;
  for (const auto& slots : subsets) {
    Mapping mapping = map_onto(pattern, machine.subset(slots), slots, method, team);
    const Metrics metrics = measure(pattern.graph, machine, mapping);
    if (!best.empty() && (metrics.weighted_hops >= least || overloads_link(metrics, launched))) {
      continue;
    }
    least = metrics.weighted_hops;
    best = std::move(mapping);
  }
  return best;
}

/// The classes of the kind on `slots`. It may share nodes with other kinds, so it keeps the
/// launcher's counts on each.
RankClasses classes_of_kind(const RankClasses& whole, std::span<const int> slots) {
  if (!whole.constrains()) return {};
  RankClasses classes{whole.count, {}, {}, true};
  for (const int slot : slots) {
    classes.of_rank.push_back(whole.of_rank[slot]);
    classes.of_slot.push_back(whole.of_slot[slot]);
  }
  return classes;
}

/// Rank r belongs to the kind of slot r, and each kind is mapped onto its own slots.
Mapping map_by_kind(const Pattern& pattern, const Machine& machine, Method method, Team& team) {
  const auto kinds = std::span(machine.kind_of_slot).first(pattern.size());
  const int count = std::ranges::max(kinds) + 1;
  const Groups members(kinds, count);
  const RankClasses classes = classes_of(pattern, machine, method);
  Mapping mapping = sequence(pattern.size());
  std::vector<int> scratch(pattern.size(), -1);
  for (int kind = 0; kind < count; ++kind) {
    const auto slots = members[kind];
    // The first rank of each kind stays, so two can trade nothing.
    if (length(slots) <= 2) continue;
    method.share_of_job = static_cast<double>(length(slots)) / pattern.size();
    const Mapping part = map_one_to_one(pattern.subset(slots, scratch), machine.subset(slots),
                                        classes_of_kind(classes, slots), method, team);
    for (int i = 0; i < length(slots); ++i) mapping[slots[i]] = slots[part[i]];
  }
  return mapping;
}

Mapping map_whole_nodes(const Pattern& pattern, const Machine& machine, const Method& method,
                        Team& team) {
  // On a flat network every node is as near as any other.
  if (machine.spec.kind == NetworkKind::kFlat) {
    return default_mapping(pattern.size(), machine.slot_count());
  }
  const Blocks nodes(pattern, machine);
  return nodes.expand(map_one_to_one(nodes.pattern, nodes.machine, nodes.classes, method, team));
}

Mapping map_gpu_blocks(const Pattern& pattern, const Machine& machine, Method method, Team& team) {
  Blocks blocks(pattern, machine, method.gpus_per_node);
  if (blocks.pattern.size() == machine.node_count() && machine.spec.kind == NetworkKind::kFlat) {
    return sequence(pattern.size());
  }
  method.gpus_per_node = 0;
  blocks.machine.kind_of_slot = blocks.classes.of_rank;
  return blocks.expand(blocks.classes.constrains()
                           ? map_by_kind(blocks.pattern, blocks.machine, method, team)
                           : map_one_to_one(blocks.pattern, blocks.machine, method, team));
}

Mapping map_any(const Pattern& pattern, const Machine& machine, const Method& method, Team& team) {
  if (method.moves_whole_nodes) return map_whole_nodes(pattern, machine, method, team);
  if (moves_gpu_blocks(method, machine, pattern.size())) {
    return map_gpu_blocks(pattern, machine, method, team);
  }
  if (pattern.class_of_rank.empty() && breaks_gpu_rule(method, machine, pattern.size())) {
    const auto slots = machine.slots_by_node();
    if (const Machine in_blocks = machine.subset(slots);
        moves_gpu_blocks(method, in_blocks, pattern.size())) {
      Mapping mapping = map_gpu_blocks(pattern, in_blocks, method, team);
      for (int& slot : mapping) slot = slots[slot];
      return mapping;
    }
  }
  if (pattern.size() > machine.slot_count()) return map_many_to_one(pattern, machine, method, team);
  if (machine.has_several_kinds()) return map_by_kind(pattern, machine, method, team);
  if (pattern.size() < machine.slot_count()) return map_onto_subset(pattern, machine, method, team);
  return map_one_to_one(pattern, machine, method, team);
}

/// A job that got a wrong mapping would give wrong answers, so no result leaves unchecked.
void check(const Mapping& mapping, int ranks, int slots) {
  std::vector<int> room(slots, (ranks - 1) / slots + 1);
  const auto takes_room = [&](int slot) { return slot >= 0 && slot < slots && room[slot]-- > 0; };
  if (length(mapping) != ranks || mapping[0] != 0 || !std::ranges::all_of(mapping, takes_room)) {
    throw std::logic_error("the search gave an invalid mapping, which is a fault in georank");
  }
}

bool is_clearly_better(const Choice& freer, const Choice& choice, double least_gain) {
  const std::array change{Reading{choice.claim.after, freer.claim.after}};
  return freer.reason == Reason::kGains &&
         decide(change, Standard::for_traffic(least_gain)).gain >= std::max(least_gain, 1.0);
}

}  // namespace

Method without_gpu_constraint(Method method) {
  method.gpus_per_node = 1;
  return method;
}

Choice choose_mapping(const Pattern& pattern, const Machine& job_machine, const Method& method,
                      Team& team) {
  const bool keeps_order = method.gpus_per_node > 0 && !method.moves_whole_nodes;
  const Machine machine = keeps_order ? with_mixed_nodes_fixed(job_machine) : job_machine;
  const bool is_learned = pattern.recording.has_value();
  const Standard standard =
      is_learned ? Standard::for_traffic(method.least_gain) : Standard::for_given_weights();
  const auto map_graph = [&](const Pattern& graph, Method way) {
    way.holds_off_node_volume = standard.holds_off_node_volume;
    Mapping mapping = map_any(graph, machine, way, team);
    if (keeps_order) mapping = in_order_on_nodes(std::move(mapping), machine);
    check(mapping, pattern.size(), machine.slot_count());
    return mapping;
  };
  Contest contest(pattern, machine, standard);
  // The paper's one pass is taken as it comes, unless it saw only a part of the pattern at a time.
  if (!method.is_auto && !is_learned && !machine.has_several_kinds())
    contest.rule_out_launcher(Reason::kAsked);
  if (breaks_gpu_rule(method, machine, pattern.size())) contest.rule_out_launcher(Reason::kGpuRule);

  if (is_learned) {
    enter_learned_pattern(pattern, machine, method, map_graph, contest);
  } else {
    contest.enter("the pattern", map_graph(pattern, method));
  }
  if (!contest.has_winner() && method.is_auto && !keeps_order && !machine.inner_groups.empty() &&
      machine.node_count() > 1) {
    Method inside = method;
    inside.keeps_ranks_on_nodes = true;
    contest.enter("inside nodes", map_graph(pattern, inside));
  }
  return contest.finish();
}

Mapping compute_mapping(const Pattern& pattern, const Machine& machine, const Method& method,
                        Team& team) {
  return choose_mapping(pattern, machine, method, team).mapping;
}

void price_kinds(Choice& choice, const Choice& untied, double least_gain) {
  if (is_clearly_better(untied, choice, least_gain)) {
    choice.without_kinds = Reading{choice.claim.after, untied.claim.after};
  }
}

void price_gpu_rule(Choice& choice, const Choice& without_rule, const Machine& machine,
                    const Method& method) {
  const Reading change{without_rule.claim.after, choice.claim.after};
  choice.gpu_cost = {method.gpus_per_node,
                     spreads_remainders(choice.mapping, machine, method.gpus_per_node), change,
                     change.after.off_node_volume <= change.before.off_node_volume &&
                         change.after.weighted_hops <= change.before.weighted_hops,
                     is_clearly_better(without_rule, choice, method.least_gain)};
}

Mapping compute_mapping(const Pattern& pattern, const Machine& machine, const Method& method) {
  Team alone;
  return compute_mapping(pattern, machine, method, alone);
}

}  // namespace georank
