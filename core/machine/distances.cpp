#include "core/machine/distances.hpp"

#include <algorithm>

namespace georank {

Distances::Distances(const Machine& machine, const Sites& sites)
    : network_(*machine.network), positions_(sites.positions) {
  constexpr double kMostEntries = 5e6;
  const double pairs = static_cast<double>(sites.count()) * sites.count();
  if (tabulate_differences(std::min(pairs, kMostEntries)) || tabulate_pairs(kMostEntries)) return;
  table_.clear();
  keys_ = sequence(sites.count());
}

bool Distances::append(int hops) {
  table_.push_back(static_cast<std::uint8_t>(hops));
  return hops <= UINT8_MAX;
}

bool Distances::tabulate_differences(double most_entries) {
  const int axes = positions_.dimensions;
  std::vector<int> low(positions_[0].begin(), positions_[0].end());
  std::vector<int> high = low;
  for (int site = 0; site < positions_.size(); ++site) {
    for (int axis = 0; axis < axes; ++axis) {
      low[axis] = std::min(low[axis], positions_[site][axis]);
      high[axis] = std::max(high[axis], positions_[site][axis]);
    }
  }
  std::vector<int> radices(axes);
  for (int axis = 0; axis < axes; ++axis) radices[axis] = 2 * (high[axis] - low[axis]) + 1;
  // Padding marks a tree of uneven depth, whose hops do not follow from differences.
  if (std::ranges::min(low) < 0 || static_cast<double>(product(radices)) > most_entries) {
    return false;
  }

  std::vector<int> digits(axes);
  std::vector<int> from(axes);
  std::vector<int> to(axes);
  do {
    for (int axis = 0; axis < axes; ++axis) {
      const int difference = digits[axis] - radices[axis] / 2;
      from[axis] = std::max(-difference, 0);
      to[axis] = std::max(difference, 0);
    }
    if (!append(network_.hops(from, to))) return false;
  } while (count_on(digits, radices));

  for (int site = 0; site < positions_.size(); ++site) {
    int key = 0;
    for (int axis = 0; axis < axes; ++axis) {
      key = key * radices[axis] + positions_[site][axis] - low[axis];
    }
    keys_.push_back(key);
    rows_.push_back(length(table_) / 2 - key);
  }
  return true;
}

bool Distances::tabulate_pairs(double most_entries) {
  const int count = positions_.size();
  if (static_cast<double>(count) * count > most_entries) return false;
  table_.clear();
  keys_ = sequence(count);
  for (int from = 0; from < count; ++from) {
    rows_.push_back(from * count);
    for (int to = 0; to < count; ++to) {
      if (!append(compute(from, to))) return false;
    }
  }
  return true;
}

}  // namespace georank
