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
  /// Ranks that do the same can differ by this factor, and by this amount.
  double noise_factor = 1;
  double noise_amount = 0;
  /// A node has clearly more than another if it has this share and that amount more.
  double clear_share = 0;
};

inline constexpr auto kQuantities = std::to_array<QuantityFacts>({
    {"work_seconds", "work outside MPI", false, 2, 0.2, 0.2},
    {"peak_memory_bytes", "peak memory", true, 1.05, 16e6, 0.1},
    {"written_bytes", "bytes written", true, 2, 2e6, 0.2},
});

/// One rank's amount of each quantity.
using Amounts = std::array<double, kQuantities.size()>;

constexpr int column_of(Quantity quantity) { return static_cast<int>(quantity); }

/// One row for each rank, or none if nothing was measured.
using QuantityTable = std::vector<Amounts>;

/// The sums of the rows in each of `parts` parts. With one rank in each, this renumbers them.
QuantityTable contracted(const QuantityTable& table, std::span<const int> part_of_rank, int parts);

/// The largest amount of each quantity.
Amounts most_of_each(const QuantityTable& table);

/// The table without its noise. Ranks that do not stand clear of the lighter ones all get the mean
/// of their amounts. A quantity in which none does is 0, and if all are, the table is empty.
QuantityTable clear_differences(QuantityTable table);

/// The most of each quantity that is not clearly more than `amounts`.
Amounts not_clearly_more(const Amounts& amounts);

}  // namespace georank
