#pragma once

#include <climits>
#include <vector>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/refine/rank_classes.hpp"

namespace georank {

/// A job in which only blocks of ranks move, as a smaller job with one rank and one slot for each
/// block. Its rank i stands for the ranks that the launcher puts on the block of its slot i.
class Blocks {
 public:
  /// Each node's slots are cut into blocks of `most_slots`, and one of those that are left.
  Blocks(const Pattern& job_pattern, const Machine& job_machine, int most_slots = INT_MAX);

  /// The whole job's mapping, from one of the smaller job that keeps to `classes`.
  [[nodiscard]] Mapping expand(const Mapping& reduced) const;

  Pattern pattern;
  Machine machine;
  /// Blocks are of one class if they have as many slots, of the same kinds.
  RankClasses classes;

 private:
  Mapping launched_;
  std::vector<int> block_of_slot_;
  std::vector<int> place_of_slot_;
  Groups slots_of_block_;
};

}  // namespace georank
