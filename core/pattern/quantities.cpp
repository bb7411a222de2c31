#include "core/pattern/quantities.hpp"

#include <algorithm>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

/// Returns whether any rank stands clear.
bool drop_noise(QuantityTable& table, int column) {
  std::vector<double> amounts;
  for (const Amounts& row : table) amounts.push_back(row[column]);
  const auto quartile = amounts.begin() + length(amounts) / 4;
  std::ranges::nth_element(amounts, quartile);
  const QuantityFacts& facts = kQuantities[column];
  const double most_noise =
      std::max(facts.noise_factor * *quartile, *quartile + facts.noise_amount);
  std::erase_if(amounts, [&](double amount) { return amount > most_noise; });
  const bool is_uneven = amounts.size() < table.size();
  const double mean = std::accumulate(amounts.begin(), amounts.end(), 0.0) / length(amounts);
  for (Amounts& row : table) {
    if (row[column] <= most_noise) row[column] = is_uneven ? mean : 0;
  }
  return is_uneven;
}

}  // namespace

QuantityTable contracted(const QuantityTable& table, std::span<const int> part_of_rank, int parts) {
  QuantityTable sums(table.empty() ? 0 : parts);
  for (std::size_t rank = 0; rank < table.size(); ++rank) {
    for (std::size_t i = 0; i < kQuantities.size(); ++i)
      sums[part_of_rank[rank]][i] += table[rank][i];
  }
  return sums;
}

Amounts most_of_each(const QuantityTable& table) {
  Amounts most{};
  for (const Amounts& row : table) {
    for (int i = 0; i < length(most); ++i) most[i] = std::max(most[i], row[i]);
  }
  return most;
}

QuantityTable clear_differences(QuantityTable table) {
  bool is_uneven = false;
  for (int column = 0; column < length(kQuantities) && !table.empty(); ++column) {
    is_uneven = drop_noise(table, column) || is_uneven;
  }
  return is_uneven ? table : QuantityTable{};
}

Amounts not_clearly_more(const Amounts& amounts) {
  Amounts most{};
  for (int i = 0; i < length(most); ++i) {
    most[i] = (1 + kQuantities[i].clear_share) * amounts[i] + kQuantities[i].noise_amount;
  }
  return most;
}

}  // namespace georank
