#include "shim/engine/job/job.hpp"

#include <mpi.h>

#include <cstdlib>
#include <mutex>

#include "core/base/log.hpp"
#include "shim/front/last_words.h"

namespace georank::shim {
namespace {

std::mutex obstacle_mutex;

}  // namespace

Job& job() {
  static Job* const kInstance = new Job;
  return *kInstance;
}

void note_obstacle(const std::string& text) {
  const std::lock_guard lock(obstacle_mutex);
  if (job().obstacle.empty()) job().obstacle = text;
}

std::string current_obstacle() {
  const std::lock_guard lock(obstacle_mutex);
  return job().obstacle;
}

void abort_job(const std::exception& error) {
  log::error(error.what());
  georank_let_message_out();
  PMPI_Abort(MPI_COMM_WORLD, 1);
  std::_Exit(1);
}

}  // namespace georank::shim
