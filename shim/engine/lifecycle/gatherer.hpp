#pragma once

#include "core/run/closing.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/call_merger.hpp"

namespace georank::shim {

/// At slot 0, takes the ranks' logs and hands them to the run's closing.
class Gatherer {
 public:
  /// `role_slots` has, for each slot, the one on which its role would have been if no constructor
  /// had moved it, or -1. It may be empty. A snapshot is not complete.
  Gatherer(Run& root, const Options& options, std::vector<int> role_slots, bool is_complete);

  /// The log's rows must be all of those whose source is its rank.
  void add(RankLog log);

  /// Learns the profile. Returns the pattern to map for a forecast, if there is one.
  const std::optional<Pattern>& conclude();

  Closing& closing() { return closing_; }

 private:
  Closing closing_;
  CallMerger calls_;
  Closing::Reports reports_;
  traffic::Steadiness steadiness_;
};

}  // namespace georank::shim
