#pragma once

#include <vector>

#include "shim/engine/traffic/ledger.hpp"

namespace georank::shim::traffic {

/// What one process has counted, summed over its threads, in a form that can travel.
struct Totals {
  struct Function {
    int number;
    FunctionCount count;
  };
  struct SizeClass {
    int number;
    Volume volume;
  };
  struct Collective {
    std::uint64_t set_id;
    int function;
    int root;
    int size_class;
    Variant variant;
    Volume volume;
  };
  /// Only a set's first member sends its ranks.
  struct Set {
    std::uint64_t id = 0;
    int local_size = 0;
    std::vector<Progression> ranks;
  };

  std::vector<Function> functions;
  std::vector<SizeClass> sizes;
  std::vector<TrafficRow> rows;
  std::vector<Collective> collectives;
  std::vector<Set> sets;
  std::vector<RawCallSite> call_sites;
  /// The time in MPI of the thread that has the most.
  Nanoseconds mpi_time = 0;
  std::uint64_t unattributed_bytes = 0;
  /// What was sent while MPI_Pcontrol had paused the logs. Only its time is in the above.
  Volume paused;

  /// `own_rank` is this process's rank in the program's world. Counting goes on.
  static Totals so_far(int own_rank);
};

template <class Archive>
void fields(Archive& archive, Totals::Set& set) {
  archive(set.id, set.local_size, set.ranks);
}

template <class Archive>
void fields(Archive& archive, Totals& totals) {
  archive(totals.functions, totals.sizes, totals.rows, totals.collectives, totals.sets,
          totals.call_sites, totals.mpi_time, totals.unattributed_bytes, totals.paused);
}

}  // namespace georank::shim::traffic
