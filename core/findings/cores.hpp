#pragma once

#include <bitset>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/findings/finding.hpp"
#include "core/slots/environment.hpp"

namespace georank {

/// Processors as the kernel numbers them.
using CpuSet = std::bitset<1024>;

/// Those of a rank's threads that may run on the same processors. Times are in seconds.
struct CoreUse {
  CpuSet cpus;
  /// For how long they ran or waited for a processor, in all.
  double wanted = 0;
  /// Of the thread that waited longest.
  double running = 0;
  double waiting = 0;

  void add(const CoreUse& other) {
    const double sum = wanted + other.wanted;
    if (other.waiting >= waiting) *this = other;
    wanted = sum;
  }
};

/// How a rank has used its processors since MPI_Init.
struct RankCores {
  /// A hash of its host's name.
  std::uint64_t host = 0;
  /// The processors that the job has on that host, or 0 if the rank had no cause to ask.
  int cpus_of_job = 0;
  int busy_threads = 0;
  /// It had fewer processors before MPI_Init than it has now.
  bool has_lost_binding = false;
  /// That of its busiest thread is first.
  std::vector<CoreUse> uses = {};
};

/// Adds up the ranks' reports, in memory that follows their number.
class CoreTally {
 public:
  void add(int rank, const RankCores& cores);

  /// The longest that a thread of the rank has waited for a processor.
  [[nodiscard]] double waiting_of(int rank) const;
  /// Whether any rank may run on several processors.
  [[nodiscard]] bool has_wide_binding() const;

  [[nodiscard]] std::optional<Finding> shared_cores(double run_seconds,
                                                    const Environment& environment) const;
  /// `domains` has the processors of each NUMA domain.
  [[nodiscard]] std::optional<Finding> unbound(std::span<const CpuSet> domains,
                                               const Environment& environment) const;

 private:
  /// The ranks that have one set of processors.
  struct Group {
    CoreUse use;
    int ranks = 0;
    int most_threads = 1;
    bool has_lost_binding = false;
  };
  using Groups = std::unordered_map<CpuSet, Group>;
  struct Host {
    Groups groups;
    int cpus_of_job = 0;
  };

  std::map<std::uint64_t, Host> hosts_;
  /// Over all hosts, by each rank's busiest thread.
  Groups bindings_;
  std::vector<double> waiting_;
};

}  // namespace georank
