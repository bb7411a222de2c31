#pragma once

#include <optional>

#include "core/files/nodes/network_file.hpp"
#include "core/logs/log_folder.hpp"
#include "core/run/plan.hpp"
#include "core/slots/kinds.hpp"
#include "core/store/profile_keeper.hpp"
#include "core/store/pruner.hpp"
#include "core/store/spool.hpp"
#include "core/store/store_run.hpp"

namespace georank {

/// What slot 0 keeps of a run from its start to its end.
struct Run {
  Command command;
  std::string mpi;
  MpiLibrary library;
  Machine machine;
  /// Where the nodes' places came from.
  std::string machine_source;
  /// Set if the machine's prices are from a probe, this job's or an earlier one's.
  std::optional<MeasuredNetwork> network;
  /// Why the machine's slots are of several kinds.
  Ties ties;
  /// The `gpus-per-node` setting or 0, and how many GPUs a rank sees.
  int given_gpus = 0;
  int visible_gpus = 0;
  Plan plan;
  /// What georank has taken in MPI_Init.
  double startup_seconds = 0;

  std::optional<LogFolder> folder;
  std::optional<Store> store;
  /// Set if the store can be written.
  std::optional<Pruner> pruner;
  /// At most one of these is set: where the run's profile comes from and goes to.
  std::optional<ProfileKeeper> profile_keeper;
  std::optional<StoreRun> store_run;
  JobRecord job;
  std::optional<Spool> spool;

  /// As in Method.
  [[nodiscard]] int gpu_rule(bool may_use_gpu) const {
    return given_gpus == 0 && may_use_gpu && visible_gpus > 1 ? visible_gpus : given_gpus;
  }

  [[nodiscard]] bool is_recording() const {
    return profile_keeper ? profile_keeper->is_recording() : store_run && store_run->is_recording();
  }

  /// Called once the plan is final, and before any rank can return to the program and die there.
  void begin();
  /// Gives the spool and the store's record what is known of the job by now.
  void note_job();
  /// Called often. A job that is killed has then left all but the last 5% of its time.
  void show_life();
};

}  // namespace georank
