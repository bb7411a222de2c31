#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace georank {

/// Messages or calls, and their bytes.
struct Volume {
  std::uint64_t count = 0;
  std::uint64_t bytes = 0;

  void add(std::uint64_t size) {
    ++count;
    bytes += size;
  }
  Volume& operator+=(const Volume& other) {
    count += other.count;
    bytes += other.bytes;
    return *this;
  }
};

/// kCollective is a guess at the pairs behind a collective. It serves learning, and is not logged.
enum class TrafficKind { kPointToPoint, kNeighbor, kOneSided, kAlltoallv, kCollective };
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

/// Sums over all ranks.
struct CallTotals {
  std::vector<std::pair<std::string, Volume>> functions;
  std::vector<Volume> sizes;
  std::vector<CallSite> call_sites;
};

}  // namespace georank
