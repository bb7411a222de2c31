#pragma once

namespace georank::shim {

/// While a session is open, MPICH puts off all that MPI_Finalize does, and if the session is never
/// finalized it never does it. This arranges for the job to be finished at exit in that case.
void finish_job_despite_open_session();

}  // namespace georank::shim
