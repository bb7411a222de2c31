#pragma once

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

#include "core/learn/profile.hpp"

namespace georank::shim::topology {

/// What this process has learned from topology calls, in the program's world ranks.
struct Declarations {
  /// The declared edges that leave this process.
  std::vector<Flow> edges;
  /// The largest grid in which this process has rank 0.
  std::optional<PlacedGrid> grid;
  /// Of the constructor with the largest parent that moved it: its name, and the slot on which this
  /// process's role would have been without the move, or -1.
  std::string moved_by;
  int role_slot = -1;
};

/// Learns from a new communicator, which may be null. This is local.
void declare(MPI_Comm comm);

void note_move(const char* constructor, int parent_size, int role_slot);

/// `own_rank` is this process's rank in the program's world.
Declarations declarations_so_far(int own_rank);

template <class Archive>
void fields(Archive& archive, Declarations& declared) {
  archive(declared.edges, declared.grid, declared.moved_by, declared.role_slot);
}

}  // namespace georank::shim::topology
