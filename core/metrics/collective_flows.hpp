#pragma once

#include <functional>

#include "core/collectives/model.hpp"
#include "core/machine/machine.hpp"

namespace georank {

/// Visits the modelled traffic of collectives as flows between slots, in time that follows the
/// sizes of their sets. An all-to-all comes as sums between nodes, each from one slot of its node.
/// What leaves each node is exact; where there are very many pairs of nodes, a sample carries it.
void for_each_modelled_flow(const CollectiveModel& model, const Machine& machine,
                            const Mapping& mapping, const std::function<void(const Flow&)>& visit);

}  // namespace georank
