#pragma once

#include "core/collectives/mpi_library.hpp"

namespace georank::shim {

/// What this process's MPI tells of its release, and of any tuning of its collectives.
MpiLibrary identify_own_mpi();

}  // namespace georank::shim
