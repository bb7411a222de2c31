#pragma once

#include <string>

#include "core/search/mapper.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim {

/// What the root learns from a search: a mapping, or why there is none.
struct SearchOutcome {
  Mapping mapping;
  std::string failure;
};

/// Collective. The first process on each node, up to a limit, shares in the search, and only those
/// ever hold the pattern. Slot i of `machine` is rank i of `group`. `pattern` counts at the root.
SearchOutcome search_together(const Collective& group, const Pattern& pattern,
                              const Machine& machine, const Method& method);

/// The rank on each slot, or MPI_UNDEFINED on an idle one.
std::vector<int> ranks_on_slots(const Mapping& mapping, int slots);

}  // namespace georank::shim
