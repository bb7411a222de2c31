#pragma once

#include <set>
#include <string>
#include <vector>

#include "core/collectives/mpi_library.hpp"
#include "core/machine/discovery.hpp"
#include "core/slots/traits.hpp"

namespace georank {

/// What the root learns of how the slots differ.
struct SlotComparison {
  /// Empty if all slots are alike.
  std::vector<SlotTraits> traits;
  /// The names of those variables in which any slot differs from the first.
  std::vector<std::string> variables;
};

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
  /// Some slot has loaded a GPU's driver or runtime already.
  bool uses_gpu = false;
  SlotComparison slots;
  /// The name of the job's MPI, and how it runs collectives.
  std::string mpi;
  MpiLibrary library;

  /// False where MPI takes one host for several nodes.
  [[nodiscard]] bool has_node_for_each_host() const {
    std::set<std::string_view> hosts;
    for (const NodeReport& node : nodes) hosts.insert(node.host);
    return hosts.size() == nodes.size();
  }
};

}  // namespace georank
