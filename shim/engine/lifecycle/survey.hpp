#pragma once

#include <string>
#include <vector>

#include "core/machine/discovery.hpp"
#include "shim/engine/lifecycle/slot_comparison.hpp"

namespace georank::shim {

/// The job's real nodes, as the root learns of them.
struct Survey {
  std::vector<NodeReport> nodes;
  std::vector<int> node_of_slot;
  /// The nodes as MPI sees them, numbered in the order of their first slots.
  std::vector<int> shared_memory_of_slot;
  PointList<int> inner_groups;
  std::vector<int> program_of_slot;
  /// The first fault that any slot reported, and the distinct remarks of all.
  std::string fault;
  std::vector<std::string> remarks;
  /// The least common multiple of the numbers of GPUs that the slots can see, or 1.
  int visible_gpus = 1;
  SlotComparison slots;

  /// False where MPI takes one host for several nodes.
  [[nodiscard]] bool has_node_for_each_host() const;
};

/// Collective. Slots are on one node if they share memory and a host name. On emulated nodes, the
/// inside of the real nodes does not matter and is not looked at.
Survey survey_job(const Collective& world, const Options& options, const std::string& fault,
                  const std::vector<std::string>& remarks);

}  // namespace georank::shim
