#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/collectives/choice.hpp"
#include "core/collectives/collectives.hpp"

namespace georank {

/// All runs of one stage on one set of ranks with one root.
struct Exchange {
  /// Its scale is not used.
  Stage stage;
  /// The root's place in the set.
  int root = 0;
  /// The block in bytes, summed over all calls, and their number.
  double bytes = 0;
  double calls = 0;

  [[nodiscard]] bool is_all_to_all() const {
    return stage.algorithm == Algorithm::kPairwiseAlltoall;
  }
};

/// Calls that are alike, on one set of ranks.
struct Calls {
  CollectiveForm form;
  Variant variant;
  int root = 0;
  double block_bytes = 0;
  double count = 0;
};

/// Where the algorithms are unsure, calls of one form with short blocks are one open question, and
/// those with long blocks another. This gives each question the number of one plausible algorithm.
/// A question without an entry has the first.
using Assumptions = std::map<int, int>;

/// The messages that a run's collectives are taken to have sent.
struct CollectiveModel {
  MpiLibrary mpi;
  /// Only an all-to-all has the set of an intercommunicator. It sends from the local group.
  std::vector<RankSet> sets;
  std::vector<std::vector<Calls>> calls_of_set;

  static CollectiveModel of(const Collectives& collectives, const MpiLibrary& mpi);

  /// What one set sends if its members lie on nodes in this way. A root that moves from call to
  /// call is sampled at up to 32 places, so that the work follows the size of the set and not its
  /// square.
  [[nodiscard]] std::vector<Exchange> exchanges(int set, NodeSpread spread,
                                                const Assumptions& assumed) const;

  /// Each open question, with the number of its plausible algorithms.
  [[nodiscard]] std::map<int, int> open_questions() const;
  /// The model of only the calls that one question is about.
  [[nodiscard]] CollectiveModel part_for(int question) const;
};

}  // namespace georank
