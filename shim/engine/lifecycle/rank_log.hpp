#pragma once

#include <string>

#include "core/findings/cores.hpp"
#include "shim/engine/exchange/wire_core.hpp"
#include "shim/engine/topology/declarations.hpp"
#include "shim/engine/traffic/steadiness.hpp"
#include "shim/engine/traffic/totals.hpp"

namespace georank::shim {

/// What each rank hands to slot 0, from which the logs and the profile are made.
struct RankLog {
  traffic::Totals totals;
  topology::Declarations declared;
  /// Since MPI_Init.
  traffic::Nanoseconds run_time = 0;
  /// Why ranks must not move in the next run, if this rank has found a reason.
  std::string obstacle;
  int rank = 0;
  Amounts amounts = {};
  traffic::Steadiness steadiness = {};
  /// What this rank's node has sent, if it is the node's first and can tell.
  std::optional<double> wire_bytes = std::nullopt;
  bool uses_gpu = false;
  RankCores cores = {};

  /// This rank's, up to now.
  static RankLog so_far();
};

template <class Archive>
void fields(Archive& archive, RankLog& log) {
  archive(log.totals, log.declared, log.run_time, log.obstacle, log.rank, log.amounts,
          log.steadiness, log.wire_bytes, log.uses_gpu, log.cores.host, log.cores.cpus_of_job,
          log.cores.busy_threads, log.cores.has_lost_binding, log.cores.uses);
}

}  // namespace georank::shim
