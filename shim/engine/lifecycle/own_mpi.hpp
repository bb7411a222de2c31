#pragma once

#include "core/collectives/mpi_library.hpp"

namespace georank::shim {

/// What this process's MPI tells of its release, and of any tuning of its collectives.
MpiLibrary identify_own_mpi();

/// The launcher's setting by which the job goes on when a rank exits without MPI_Finalize, or
/// nothing. Unless it has one, every launcher that was tried ends or hangs such a job.
std::string setting_that_lets_ranks_leave();

}  // namespace georank::shim
