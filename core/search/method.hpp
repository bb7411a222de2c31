#pragma once

#include <array>
#include <string_view>

#include "core/partition/multi_jagged.hpp"
#include "core/transform/machine_points.hpp"
#include "core/transform/sphere.hpp"

namespace georank {

/// Which jobs may be placed without the user's own pattern or mapping.
enum class Placing { kAuto, kNever, kProven };

/// What a search goes by. A trial tries the others where the first refuses a gain or changes the
/// program's answer.
enum class Way { kLeastCost, kFewestBytes, kWholeNodes };
inline constexpr auto kWayNames = std::to_array<std::string_view>({"cost", "bytes", "nodes"});

struct Method {
  /// Search, or else make the paper's one pass with the options below.
  bool is_auto = true;
  /// Scales the work of the search.
  double effort = 1;
  /// In percent of the cost. A learned pattern moves no rank for a smaller predicted gain.
  double least_gain = 3;

  /// From 1 on, each node's ranks get its slots in ascending order. With N above 1, every node also
  /// gets each value of rank mod N equally often, or within one where its count of ranks does not
  /// divide. See gpu_rule.hpp.
  int gpus_per_node = 0;
  /// Keeps each node's block of ranks together and in order, and moves it only to a node with as
  /// many slots. Every node then has the values of rank mod N that one had in the launcher's order,
  /// so `gpus_per_node` has no effect.
  bool moves_whole_nodes = false;
  /// Moves ranks only among the slots of their own nodes.
  bool keeps_ranks_on_nodes = false;
  /// Rules out mappings with more off-node volume than the launcher's, whatever their hops.
  bool holds_off_node_volume = false;
  /// The share of the job's ranks that this search is for.
  double share_of_job = 1;

  CutOptions cuts;
  MachineTransform machine_transform;
  TaskTransform task_transform = TaskTransform::kNone;
  /// How many orders of the task and machine axes to try.
  int rotations = 1;
};

}  // namespace georank
