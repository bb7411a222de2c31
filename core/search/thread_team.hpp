#pragma once

#include "core/search/team.hpp"

namespace georank {

/// A team of one process that runs its jobs on several threads. No thread outlives a call of `run`.
class ThreadTeam : public Team {
 public:
  explicit ThreadTeam(int threads) : threads_(threads) {}

  /// If jobs throw, the remaining jobs are dropped and one of the exceptions is passed on.
  void run(int jobs, const std::function<void(int job)>& work) override;

 private:
  int threads_;
};

/// The number of cores in the CPU affinity of the calling thread, which is at least 1.
int usable_cores();

}  // namespace georank
