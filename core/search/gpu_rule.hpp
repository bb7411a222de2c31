#pragma once

#include "core/cost/decision.hpp"
#include "core/search/method.hpp"

/// A rank that sees several GPUs chooses one by the launcher's local rank, by its rank within the
/// node, or by its rank modulo the GPUs. These must agree after a move if they did before.
namespace georank {

/// Whether `gpus_per_node` can cost a search anything on the network.
bool has_gpu_constraint(const Method& method, const Machine& machine);

/// Whether the launcher's order uses the GPUs unevenly, and a mapping can mend that.
bool breaks_gpu_rule(const Method& method, const Machine& machine, int ranks);

/// Whether all three ways agree in the launcher's order. They then go on to agree only if each
/// block of one rank for each GPU moves as a whole.
bool moves_gpu_blocks(const Method& method, const Machine& machine, int ranks);

/// Gives each node's ranks its slots in ascending order, so that the first two ways agree.
Mapping in_order_on_nodes(Mapping mapping, const Machine& machine);

/// That order leaves no choice of slot, so on a node with slots of several kinds each slot becomes
/// a kind of its own.
Machine with_mixed_nodes_fixed(Machine machine);

struct GpuCost {
  int gpus = 1;
  /// False where slots of several kinds keep the launcher's uneven counts.
  bool is_even = true;
  /// From the best mapping without the rule to the one with it.
  Reading change;
  /// The network carries no more under the rule.
  bool is_free = true;
  /// Without the rule, ranks would move for a gain that is worth it.
  bool costs_gain = false;
};

}  // namespace georank
