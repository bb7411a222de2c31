#include "shim/engine/job/job.hpp"

#include <mpi.h>

#include <cstdlib>

#include "core/base/log.hpp"

namespace georank::shim {

Job& job() {
  static Job* const kInstance = new Job;
  return *kInstance;
}

void abort_job(const std::exception& error) {
  log::error(error.what());
  PMPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

}  // namespace georank::shim
