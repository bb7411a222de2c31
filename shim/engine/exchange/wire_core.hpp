#pragma once

#include "core/learn/profile.hpp"
#include "core/machine/discovery.hpp"
#include "shim/engine/exchange/wire.hpp"

/// How core's types travel.
namespace georank::shim::wire {

/// A list that travels as runs of evenly spaced values. Lists by slot are nearly all runs, so each
/// rank can keep the whole machine in a few bytes for each node.
template <class Stream>
void carry_runs(Archive<Stream>& archive, std::vector<int>& values, int interleaved = 1) {
  struct Run {
    int first;
    int step;
    int count;
  };
  std::size_t size = values.size();
  archive(size);
  values.resize(size);
  for (int lane = 0; lane < interleaved; ++lane) {
    std::vector<Run> runs;
    for (std::size_t i = lane; !Stream::kReads && i < size; i += interleaved) {
      if (!runs.empty() && runs.back().count == 1) runs.back().step = values[i] - runs.back().first;
      const bool continues =
          !runs.empty() && runs.back().first + runs.back().step * runs.back().count == values[i];
      if (!continues) runs.push_back({values[i], 0, 0});
      ++runs.back().count;
    }
    archive(runs);
    std::size_t next = lane;
    for (const Run& run : runs) {
      for (int i = 0; Stream::kReads && i < run.count; ++i, next += interleaved) {
        values[next] = run.first + i * run.step;
      }
    }
  }
}

/// Without the hosts' names, which only the logs need.
template <class Stream>
void fields(Archive<Stream>& archive, Machine& machine) {
  archive(machine.spec.kind, machine.spec.extents, machine.spec.bandwidths, machine.spec.wrap,
          machine.positions.dimensions, machine.positions.values, machine.inner_groups.dimensions);
  carry_runs(archive, machine.node_of_slot);
  carry_runs(archive, machine.program_of_slot);
  carry_runs(archive, machine.inner_groups.values, machine.inner_groups.dimensions);
  if (Stream::kReads) machine.network = make_network(machine.spec, machine.positions.dimensions);
}

template <class Stream>
void fields(Archive<Stream>& archive, StencilEntry& entry) {
  archive(entry.offset, entry.weight);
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
void fields(Archive<Stream>& archive, Pattern& pattern) {
  pattern.graph.with_storage(archive);
  archive(pattern.points.dimensions, pattern.points.values, pattern.grid, pattern.is_irregular);
}

template <class Stream>
void fields(Archive<Stream>& archive, NodeReport& node) {
  archive(node.host, node.slurm_address, node.slurm_pattern, node.slurm_node,
          node.slingshot_address, node.xname);
}

}  // namespace georank::shim::wire
