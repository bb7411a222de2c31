#pragma once

#include <vector>

#include "core/collectives/algorithm_choice.hpp"

namespace georank {

/// All runs of one stage on one set of ranks with one root.
struct Exchange {
  /// An index into CollectiveModel::sets.
  int set = 0;
  /// The root's place in the set.
  int root = 0;
  /// Its scale is the block in bytes, summed over all calls.
  Stage stage;

  [[nodiscard]] bool is_all_to_all() const {
    return stage.algorithm == Algorithm::kPairwiseAlltoall;
  }
};

/// The messages that a run's collectives are taken to have sent.
struct CollectiveModel {
  /// Only an all-to-all has the set of an intercommunicator. It sends from the local group.
  std::vector<RankSet> sets;
  std::vector<Exchange> exchanges;

  /// A root that moves from call to call is sampled at up to 32 places of each set, so that the
  /// model's size follows the sizes of the sets and not their squares.
  static CollectiveModel of(const Collectives& collectives, MpiFamily mpi);
};

}  // namespace georank
