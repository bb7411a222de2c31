#pragma once

#include "core/pattern/quantities.hpp"
#include "shim/engine/traffic/stopwatch.hpp"

namespace georank::shim {

/// Called as MPI_Init returns. Work and output count from here on.
void start_measuring_amounts();

/// Called before the rank waits for the others in MPI_Finalize, which is no work.
void stop_measuring_work();

/// This process's quantities so far. What the system does not tell is 0.
Amounts own_amounts(traffic::Nanoseconds time_in_mpi);

}  // namespace georank::shim
