#pragma once

#include <cstdint>
#include <vector>

#include "core/machine/sites.hpp"

namespace georank {

/// Hops between sites, fast enough for the inner loops of the search.
///
/// On most networks hops depend only on the difference of two positions. Each site then has a key,
/// a number whose digits are its position, and one small table is indexed by the difference of two
/// keys. Where that fails the table holds every pair, and where that is too large, nothing.
class Distances {
 public:
  Distances(const Machine& machine, const Sites& sites);

  /// About how many times slower a lookup is than one in a table.
  [[nodiscard]] double slowness() const { return table_.empty() ? 12 : 1; }

  /// Stands for a site as the far end of a lookup.
  [[nodiscard]] int key(int site) const { return keys_[site]; }

  /// Calls `action(from)`, where `from(site)` gives a function from a key to its hops from `site`.
  /// This settles the kind of lookup once, outside the action's loops.
  template <class Action>
  auto with_lookup(const Action& action) const {
    if (table_.empty()) {
      return action(
          [this](int site) { return [this, site](int key) { return compute(site, key); }; });
    }
    return action([table = table_.data(), rows = rows_.data()](int site) {
      return [row = table + rows[site]](int key) -> int { return row[key]; };
    });
  }

  int operator()(int from, int to) const {
    return table_.empty() ? compute(from, to) : table_[rows_[from] + keys_[to]];
  }

 private:
  [[nodiscard]] int compute(int from, int to) const {
    return network_.hops(positions_[from], positions_[to]);
  }
  bool tabulate_differences(double most_entries);
  bool tabulate_pairs(double most_entries);
  bool append(int hops);

  const Network& network_;
  const PointList<int>& positions_;
  std::vector<std::uint8_t> table_;
  std::vector<int> rows_;
  std::vector<int> keys_;
};

}  // namespace georank
