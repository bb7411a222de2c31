#pragma once

namespace georank::shim {

/// Collective. Gathers and writes the logs. Later calls do nothing.
void finish_job() noexcept;

/// Arranges for the logs to be gathered and written inside MPI_Finalize, from whatever language.
/// That happens after the program's own MPI_COMM_SELF callbacks, which may still use the world.
void finish_job_in_finalize();

/// Tells the store if the program exits with a failure, since interpreters call
/// MPI_Finalize even after a crash.
void watch_exit_status();

}  // namespace georank::shim
