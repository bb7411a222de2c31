#pragma once

#include <string>

#include "core/search/mapper.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim {

/// What the root learns from a search: a mapping, or why there is none.
struct SearchOutcome {
  /// Its mapping is empty after a failure.
  Choice choice;
  std::string failure;
};

/// Collective. Up to 32 ranks share the search, and only those ever hold the pattern: the first
/// rank of each node, and further ranks where the nodes have the cores and the memory. Slot i of
/// `machine` is rank i of `group`. Only the root's `pattern` is read.
SearchOutcome search_together(const Collective& group, const Pattern& pattern,
                              const Machine& machine, const Method& method);

/// Collective. The same with the given ranks of `group` as the searchers. They are in ascending
/// order, and begin with the root. The mapping does not depend on who they are.
SearchOutcome search_among(const Collective& group, const std::vector<int>& searchers,
                           const Pattern& pattern, const Machine& machine, const Method& method);

/// Up to 32 slots in ascending order: the first of each node, then the second of each, and so on
/// up to `most_on_node`.
std::vector<int> choose_searchers(const Machine& machine, int most_on_node);

/// The rank on each slot, or MPI_UNDEFINED on an idle one.
std::vector<int> ranks_on_slots(const Mapping& mapping, int slots);

}  // namespace georank::shim
