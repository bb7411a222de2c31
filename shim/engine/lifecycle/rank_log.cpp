#include "shim/engine/lifecycle/rank_log.hpp"

#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/own_amounts.hpp"
#include "shim/engine/lifecycle/own_cores.hpp"
#include "shim/engine/lifecycle/own_runtime.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {

RankLog RankLog::so_far() {
  int rank = 0;
  PMPI_Comm_rank(world::substitute, &rank);
  // One that was there at start-up has tied this run's ranks, and will tie the next run's.
  if (const int runtime = find_own_runtime(); runtime != job().runtime && runtime != kNoRuntime) {
    note_obstacle(known_runtimes()[runtime].obstacle());
  }
  RankLog log{traffic::Totals::so_far(rank), topology::declarations_so_far(rank),
              traffic::now() - job().start_time, current_obstacle(), rank};
  log.uses_gpu = has_loaded_gpu_library();
  log.amounts = own_amounts(log.totals.mpi_time);
  log.cores = own_cores(static_cast<double>(log.run_time) / traffic::kSecond);
  log.steadiness = traffic::Steadiness::so_far();
  if (const auto& adapters = job().adapters) log.wire_bytes = adapters->bytes_since();
  return log;
}

}  // namespace georank::shim
