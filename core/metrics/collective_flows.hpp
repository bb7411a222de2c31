#pragma once

#include <functional>

#include "core/collectives/model.hpp"
#include "core/machine/machine.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// Calls `visit(flow)` for each message of an exchange among `members`, which may be ranks or
/// slots.
template <class Visit>
void for_each_flow(const Stage& stage, std::span<const int> members, int root, const Visit& visit) {
  for_each_message(stage.algorithm, length(members), root, [&](int from, int to, double blocks) {
    if (stage.is_reversed) std::swap(from, to);
    visit(Flow{members[from], members[to], blocks * stage.scale});
  });
}

/// Visits the modelled traffic of collectives as flows between slots, in time that follows the
/// sizes of their sets. An all-to-all comes as sums between nodes, each from one slot of its node.
/// What leaves each node is exact; where there are very many pairs of nodes, a sample carries it.
void for_each_modelled_flow(const CollectiveModel& model, const Machine& machine,
                            const Mapping& mapping, const std::function<void(const Flow&)>& visit);

}  // namespace georank
