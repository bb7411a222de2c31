#pragma once

#include <functional>

#include "core/collectives/model.hpp"
#include "core/machine/machine.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

using VisitFlow = std::function<void(const Flow&)>;

/// Visits the flows of an exchange among all of `members`, which may be ranks or slots. `root` is a
/// place among them.
void for_each_flow(const Exchange& exchange, std::vector<int> members, int root,
                   const VisitFlow& visit);

/// How the members on these slots lie on the nodes.
NodeSpread spread_of(const Machine& machine, std::span<const int> slots);

/// Visits the modelled traffic of collectives as flows between slots, in time that follows the
/// sizes of their sets. An all-to-all comes as sums between nodes, each from one slot of its node.
/// What leaves each node is exact; where there are very many pairs of nodes, a sample carries it.
void for_each_modelled_flow(const CollectiveModel& model, const Assumptions& assumed,
                            const Machine& machine, const Mapping& mapping, const VisitFlow& visit);

}  // namespace georank
