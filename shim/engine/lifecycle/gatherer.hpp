#pragma once

#include "core/logs/forecast.hpp"
#include "core/logs/recorder.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/call_merger.hpp"

namespace georank::shim {

/// At slot 0, takes the ranks' logs and leaves the run's profile and its log folder.
class Gatherer {
 public:
  /// `role_slots` has, for each slot, the one on which its role would have been if no constructor
  /// had moved it, or -1. It may be empty. A snapshot is not complete.
  Gatherer(Run& root, const Options& options, std::vector<int> role_slots, bool is_complete);

  /// The log's rows must be all of those whose source is its rank.
  void add(RankLog log);

  /// Learns the profile. Returns the pattern to map for a forecast, if there is one.
  const std::optional<Pattern>& conclude();

  [[nodiscard]] bool has_pattern() { return recorder_.profile().has_pattern(); }

  /// Keeps the profile and writes the logs. `forecast` is the choice for that pattern, or is empty.
  /// Returns the log folder, or nothing if there is none.
  std::string write(const Choice& forecast);

  /// The same, and prints the verdict.
  void finish(const Choice& forecast);

 private:
  Run& root_;
  const Options& options_;
  Recorder recorder_;
  CallMerger calls_;
  std::string obstacle_;
  traffic::Steadiness steadiness_;
  Wires wires_;
  std::optional<Forecast> forecast_;
  ProfileKeeper::Kept kept_;
};

}  // namespace georank::shim
