#pragma once

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/search/contest.hpp"
#include "core/search/method.hpp"
#include "core/search/team.hpp"

namespace georank {

/// Gives each rank a slot, and rank 0 slot 0. With fewer ranks than slots, some slots stay idle.
/// With more, each slot gets an even share. The same input always gives the same mapping, whatever
/// the team. Without a team, the calling thread does all of the work.
Choice choose_mapping(const Pattern& pattern, const Machine& machine, const Method& method,
                      Team& team);

/// The mapping alone.
Mapping compute_mapping(const Pattern& pattern, const Machine& machine, const Method& method,
                        Team& team);
Mapping compute_mapping(const Pattern& pattern, const Machine& machine, const Method& method = {});

/// Whether `gpus_per_node` can cost this search anything on the network.
bool has_gpu_constraint(const Method& method, const Machine& machine);

Method without_gpu_constraint(Method method);

/// Gives `choice` its `without_kinds`, if `untied`, the choice for slots that are all alike, gains
/// `least_gain` over it.
void price_kinds(Choice& choice, const Choice& untied, double least_gain);

struct GpuCost {
  int gpus = 1;
  /// False where slots of several kinds keep the launcher's uneven counts.
  bool is_even = true;
  /// From the best mapping without the rule to the one with it.
  Reading change;
  /// The network carries no more under the rule.
  bool is_free = true;
};

GpuCost price_gpu_rule(const Choice& with_rule, const Choice& without_rule, const Machine& machine,
                       int gpus);

}  // namespace georank
