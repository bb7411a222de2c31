#include "shim/engine/lifecycle/open_session.hpp"

#include <mpi.h>
#include <unistd.h>

#include <cstdlib>

#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/shutdown.hpp"

namespace georank::shim {
namespace {

/// A forked child inherits the exit handler, but is no rank.
pid_t rank_process = 0;

void finish_at_exit() {
  if (getpid() != rank_process || !job().is_active) return;
  int is_finalized = 0;
  PMPI_Finalized(&is_finalized);
  if (is_finalized != 0) finish_job();
}

}  // namespace

void finish_job_despite_open_session() {
  rank_process = getpid();
  std::atexit(finish_at_exit);
}

}  // namespace georank::shim
