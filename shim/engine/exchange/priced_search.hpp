#pragma once

#include "core/verdict/reasons.hpp"
#include "shim/engine/exchange/leaders.hpp"

namespace georank::shim {

/// Collective. As search_together, but it searches again without any kinds of slot and without any
/// GPU rule, so that the root's choice tells what those cost.
inline SearchOutcome search_and_price(const Collective& group, const Pattern& pattern,
                                      const Machine& machine, const Method& method) {
  SearchOutcome outcome = search_together(group, pattern, machine, method);
  const auto is_priced_by = [&](const SearchOutcome& other) {
    return group.is_root() && outcome.failure.empty() && other.failure.empty();
  };
  if (machine.has_several_kinds()) {
    Machine alike = machine;
    alike.kind_of_slot.clear();
    const SearchOutcome untied = search_together(group, pattern, alike, method);
    if (is_priced_by(untied)) price_kinds(outcome.choice, untied.choice, method.least_gain);
  }
  if (has_gpu_constraint(method, machine)) {
    const SearchOutcome free =
        search_together(group, pattern, machine, without_gpu_constraint(method));
    if (is_priced_by(free)) price_gpu_rule(outcome.choice, free.choice, machine, method);
  }
  return outcome;
}

}  // namespace georank::shim
