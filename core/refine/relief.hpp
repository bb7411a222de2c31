#pragma once

#include "core/machine/machine.hpp"
#include "core/pattern/graph.hpp"
#include "core/pattern/quantities.hpp"

namespace georank {

/// Exchanges ranks in pairs until no node has more of any burden than its limit, or as near to that
/// as it gets, at little cost in the edges of `graph`. Rank 0 stays. Two ranks are exchanged only
/// if their slots are of one kind, and their numbers are equal mod `gpus`.
Mapping relieve_nodes(const Graph& graph, const Machine& machine, const QuantityTable& burdens,
                      const Amounts& limits, int gpus, Mapping mapping);

}  // namespace georank
