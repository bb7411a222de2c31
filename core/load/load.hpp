#pragma once

#include <string>
#include <vector>

#include "core/machine/discovery.hpp"
#include "core/machine/host_table.hpp"
#include "core/pattern/pattern.hpp"
#include "core/settings/options.hpp"

namespace georank {

/// The pattern that `grid`, `graph` and `coords` describe, or else the one in `profile`.
/// If `ranks` is not 0, the pattern must have that many.
Pattern load_pattern(const Options& options, int ranks = 0);

/// Whether `grid` has an extent of 0, which is chosen as MPI_Dims_create of the `mpi` setting
/// would.
bool has_free_extents(const Options& options);

/// The paper's method cuts the points that it is given. Otherwise a grid is looked for first.
Pattern pattern_for(const Method& method, Graph graph, Points points);

/// Applies `wrap` and `bandwidth`.
Machine with_link_settings(Machine machine, const Options& options);

/// The `nodes` file, as the other settings ask it to be read.
HostTable load_nodes(const Options& options);

/// The allocation that the options describe, for work outside a job. Where nothing gives its size,
/// it has `ranks` slots.
Machine load_offline_machine(const Options& options, int ranks);

struct JobMachine {
  Machine machine;
  /// Where the nodes' places came from.
  std::string source;
  std::vector<std::string> notes;
  /// The first node's switches or coordinates, as its source names them.
  std::vector<std::string> first_position = {};
  /// Nothing has told where the nodes are, not even that the network is flat.
  bool lacks_topology = false;
};

/// The allocation of a running job whose slots are on `nodes`, or its emulation.
JobMachine load_job_machine(const Options& options, const std::vector<NodeReport>& nodes,
                            const std::vector<int>& node_of_slot);

/// Gives the job the prices of a probe of its nodes, and the switches too if it lacks a topology.
void apply_measurement(const HostTable& measured, const Options& options, JobMachine& job);

}  // namespace georank
