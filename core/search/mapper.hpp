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

Method without_gpu_constraint(Method method);

/// Gives `choice` its `without_kinds`, if `untied`, the choice for slots that are all alike, gains
/// `least_gain` over it.
void price_kinds(Choice& choice, const Choice& untied, double least_gain);

/// Gives `choice` its `gpu_cost`.
void price_gpu_rule(Choice& choice, const Choice& without_rule, const Machine& machine,
                    const Method& method);

}  // namespace georank
