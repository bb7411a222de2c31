#pragma once

#include "core/collectives/mpi_library.hpp"
#include "core/collectives/stages.hpp"

/// Which algorithm an MPI runs for a call.
namespace georank {

/// What each known release does by default.
Stages open_mpi_4_choice(const CallShape& call);
Stages open_mpi_5_choice(const CallShape& call);
Stages mpich_choice(const CallShape& call);
/// This does not go by the call's `spread`.
bool intel_mpi_works_by_node(const CallShape& call);

/// Whether the call may run by another algorithm than the default of the library's release.
bool is_unsure(const MpiLibrary& mpi, const CallShape& call);

/// Blocks from this size on may go by algorithms that save bytes at the price of more messages.
bool is_long_block(double bytes, int size);

/// The default of the library's release first, and if that is unsure, all that an MPI might run in
/// its place. Their number follows only from the form and from `is_long_block`.
std::vector<Stages> plausible_choices(const MpiLibrary& mpi, const CallShape& call);

}  // namespace georank
