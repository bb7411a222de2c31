#pragma once

#include <vector>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"

namespace georank {

/// Graphs that stand in for a recorded pattern in the search, which works on edges alone.
class StandIns {
 public:
  StandIns(const Pattern& pattern, const Machine& machine);

  /// The counted pairs, where each message weighs as much as `bytes_of_message`.
  [[nodiscard]] Pattern pairs(double bytes_of_message) const;

  /// The same together with the modelled pairs. It leaves out the collectives that no placement can
  /// change, and all-to-alls that are too large for even a sample of their pairs.
  [[nodiscard]] Pattern whole(double bytes_of_message) const;

  /// What the collectives weigh in whole().
  [[nodiscard]] double collective_weight(double bytes_of_message) const;

  /// For each of the heaviest families of disjoint sets, such as the rows or the columns of a
  /// transpose, all ranks in an order that keeps each set together. Families that weigh less
  /// than `least_bytes` are left out.
  [[nodiscard]] std::vector<std::vector<int>> orders_by_set(double least_bytes) const;

 private:
  const Pattern& pattern_;
  const CollectiveModel& model_;
  std::vector<Flow> flows_;
  /// For each set, the bytes of its blocks, and as many more as its calls cost.
  std::vector<double> member_bytes_;
};

/// A one-dimensional grid through the ranks in this order. Its mapping fills the nodes one by one.
Pattern chain_through(const std::vector<int>& order);

}  // namespace georank
