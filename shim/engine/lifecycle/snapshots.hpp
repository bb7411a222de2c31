#pragma once

#include "shim/engine/exchange/collective.hpp"

/// The logs and the profile of a job that may never reach MPI_Finalize. From time to time each rank
/// posts its counts to slot 0, which polls for them and writes what has come. Both happen inside
/// the program's own MPI calls, on a private communicator, and no rank ever waits for another.
namespace georank::shim {

/// Called on all slots, once counting has begun. `slots` must last.
void start_snapshots(const Collective& slots);

/// Collective. Takes in what is still on the way, so that MPI can be finalized.
void end_snapshots();

}  // namespace georank::shim
