#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/volume.hpp"

namespace georank {

enum class TrafficKind { kPointToPoint, kNeighbor, kOneSided, kAlltoallv };
inline constexpr std::array<std::string_view, 4> kTrafficKindNames{"p2p", "neighbor", "rma",
                                                                   "alltoallv"};

struct TrafficRow {
  int source = 0;
  int destination = 0;
  TrafficKind kind = TrafficKind::kPointToPoint;
  Volume volume;
};

/// Class 0 is the empty messages, and class k those from 2^(k-1) to 2^k - 1 bytes.
inline constexpr std::size_t kSizeClasses = 65;

struct CallSite {
  std::string mpi_function;
  std::string module;
  std::uint64_t offset = 0;
  std::string function;
  std::string file;
  int line = 0;
  int ranks = 0;
  Volume volume;
};

/// The time of a run, from MPI_Init to the end, and the time that its ranks spent inside MPI.
struct Seconds {
  double run = 0;
  double mpi_mean = 0;
  double mpi_least = 0;
  double mpi_most = 0;
  /// The longest that a rank spent outside MPI, or 0. Files have it among the ranks' quantities.
  double work_most = 0;
};

/// What the nodes' network adapters sent during a run, for any process.
struct Wires {
  double bytes = 0;
  int nodes = 0;
  /// What the ranks wrote to files meanwhile, which may be part of it.
  double written_bytes = 0;
};

/// One MPI function's calls, summed over all ranks.
struct FunctionTotals {
  std::string name;
  Volume volume;
  double seconds = 0;
  /// Of one rank. A rank that never called the function counts with 0.
  double least_seconds = 0;
  double most_seconds = 0;
};

/// Sums over all ranks.
struct CallTotals {
  std::vector<FunctionTotals> functions;
  std::vector<Volume> sizes;
  std::vector<CallSite> call_sites;
  Seconds seconds;
  /// Bytes on communicators whose members could not be told.
  std::uint64_t unattributed_bytes = 0;
  /// The messages and the calls of collectives while MPI_Pcontrol had paused the logs.
  Volume paused = {};
};

}  // namespace georank
