#pragma once

#include "core/verdict/reasons.hpp"
#include "shim/engine/exchange/leaders.hpp"

namespace georank::shim {

/// Collective. As search_together, but with slots of several kinds it searches again without them,
/// so that the root's choice tells what they cost.
inline SearchOutcome search_and_price_kinds(const Collective& group, const Pattern& pattern,
                                            const Machine& machine, const Method& method) {
  SearchOutcome outcome = search_together(group, pattern, machine, method);
  if (!machine.has_several_kinds()) return outcome;
  Machine alike = machine;
  alike.kind_of_slot.clear();
  const SearchOutcome untied = search_together(group, pattern, alike, method);
  if (group.is_root() && outcome.failure.empty() && untied.failure.empty()) {
    price_kinds(outcome.choice, untied.choice, method.least_gain);
  }
  return outcome;
}

/// Collective. The same, but under a GPU constraint it searches again without it, and
/// tells the root in `note` what the constraint cost.
inline SearchOutcome search_and_price(const Collective& group, const Pattern& pattern,
                                      const Machine& machine, const Method& method,
                                      std::string& note) {
  SearchOutcome outcome = search_and_price_kinds(group, pattern, machine, method);
  if (!has_gpu_constraint(method, machine)) return outcome;
  const SearchOutcome other =
      search_together(group, pattern, machine, without_gpu_constraint(method));
  if (group.is_root() && outcome.failure.empty() && other.failure.empty()) {
    note = describe(price_gpu_rule(outcome.choice, other.choice, machine, method.gpus_per_node));
  }
  return outcome;
}

}  // namespace georank::shim
