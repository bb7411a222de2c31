#include "core/verdict/reasons.hpp"

#include "core/base/text.hpp"
#include "core/cost/decision.hpp"

namespace georank {

std::string describe_gpu_cost(const Pattern& pattern, const Machine& machine, int gpus,
                              const Mapping& constrained, const Mapping& unconstrained) {
  const Metrics with = measure(pattern, machine, constrained);
  const Metrics without = measure(pattern, machine, unconstrained);
  const std::string rule = concat("each node has every value of rank mod ", gpus, " for its GPUs");
  if (percent_gain(with, without) <= 0 || (with.weighted_hops <= without.weighted_hops &&
                                           with.off_node_volume <= without.off_node_volume)) {
    return rule + ", at no cost to the network; GEORANK_GPUS_PER_NODE=1 lifts that";
  }
  return concat(
      rule, ", at a cost of ", percent_change(without.off_node_volume, with.off_node_volume),
      " in off-node traffic and ", percent_change(without.weighted_hops, with.weighted_hops),
      " in hops; GEORANK_GPUS_PER_NODE=1 lifts that, if the program does not choose its GPU by its "
      "rank");
}

}  // namespace georank
