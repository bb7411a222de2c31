#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

namespace georank {

/// What a rank asks of its node, besides its traffic.
enum class Quantity { kWork, kPeakMemory, kWritten };

struct QuantityFacts {
  /// Of its column in ranks.csv, and of its list in a profile.
  std::string_view key;
  std::string_view name;
  /// Else it is in seconds.
  bool is_in_bytes = false;
};

inline constexpr auto kQuantities = std::to_array<QuantityFacts>({
    {"work_seconds", "work outside MPI", false},
    {"peak_memory_bytes", "peak memory", true},
    {"written_bytes", "bytes written", true},
});

/// One rank's amount of each quantity.
using Amounts = std::array<double, kQuantities.size()>;

/// One row for each rank, or none if nothing was measured.
using QuantityTable = std::vector<Amounts>;

/// The sums of the rows in each of `parts` parts. With one rank in each, this renumbers them.
inline QuantityTable contracted(const QuantityTable& table, std::span<const int> part_of_rank,
                                int parts) {
  QuantityTable sums(table.empty() ? 0 : parts);
  for (std::size_t rank = 0; rank < table.size(); ++rank) {
    for (std::size_t i = 0; i < kQuantities.size(); ++i)
      sums[part_of_rank[rank]][i] += table[rank][i];
  }
  return sums;
}

}  // namespace georank
