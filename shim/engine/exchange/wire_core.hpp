#pragma once

#include "core/learn/profile.hpp"
#include "core/machine/discovery.hpp"
#include "core/slots/environment.hpp"
#include "shim/engine/exchange/wire.hpp"

/// How core's types travel.
namespace georank::shim::wire {

/// A list that travels as runs of evenly spaced values. Lists by slot are nearly all runs, so each
/// rank can keep the whole machine in a few bytes for each node.
template <class Stream>
void carry_runs(Archive<Stream>& archive, std::vector<int>& values, int interleaved = 1) {
  std::size_t size = values.size();
  archive(size);
  values.resize(size);
  for (int lane = 0; lane < interleaved; ++lane) {
    std::vector<int> lane_values;
    for (std::size_t i = lane; !Stream::kReads && i < size; i += interleaved) {
      lane_values.push_back(values[i]);
    }
    auto runs = progressions_of(lane_values);
    archive(runs);
    std::size_t next = lane;
    for (const Progression& run : runs) {
      for (int i = 0; Stream::kReads && i < run.count; ++i, next += interleaved) {
        values[next] = run.first + i * run.step;
      }
    }
  }
}

/// A machine travels without its hosts' names, which only the logs need.
template <class Stream>
void fields(Archive<Stream>& archive, Machine& machine) {
  archive(machine.spec.kind, machine.spec.extents, machine.spec.bandwidths, machine.spec.wrap,
          machine.positions.dimensions, machine.positions.values, machine.inner_groups.dimensions,
          machine.inner_levels, machine.prices);
  carry_runs(archive, machine.node_of_slot);
  carry_runs(archive, machine.kind_of_slot);
  carry_runs(archive, machine.inner_groups.values, machine.inner_groups.dimensions);
  if (Stream::kReads) machine.network = make_network(machine.spec, machine.positions.dimensions);
}

template <class Stream>
void fields(Archive<Stream>& archive, StencilEntry& entry) {
  archive(entry.offset, entry.weight, entry.messages);
}

template <class Stream>
void fields(Archive<Stream>& archive, Grid& grid) {
  archive(grid.extents, grid.periodic, grid.order, grid.stencil);
}

template <class Stream>
void fields(Archive<Stream>& archive, PlacedGrid& placed) {
  archive(placed.grid, placed.ranks);
}

template <class Stream>
void fields(Archive<Stream>& archive, Graph& graph) {
  graph.with_storage(archive);
}

template <class Stream>
void fields(Archive<Stream>& archive, RankSet& set) {
  archive(set.ranks, set.local_size);
}

template <class Stream>
void fields(Archive<Stream>& archive, Recording& recording) {
  archive(recording.messages, recording.light_flows, recording.collectives.mpi,
          recording.collectives.sets, recording.collectives.calls_of_set, recording.distinct_sets,
          recording.burdens);
}

template <class Stream>
void fields(Archive<Stream>& archive, Pattern& pattern) {
  archive(pattern.graph, pattern.points.dimensions, pattern.points.values, pattern.grid,
          pattern.is_irregular, pattern.is_grid_by_chance, pattern.recording, pattern.rivals);
}

template <class Stream>
void fields(Archive<Stream>& archive, Variable& variable) {
  archive(variable.name, variable.value, variable.daemon_value, variable.entries, variable.added);
}

template <class Stream>
void fields(Archive<Stream>& archive, NodeReport& node) {
  archive(node.host, node.slurm_address, node.slurm_pattern, node.slurm_node,
          node.slingshot_address, node.xname);
}

}  // namespace georank::shim::wire
