#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/cost/saving.hpp"

namespace georank {

/// Which job a run is. What is not known is empty, or 0.
struct JobIdentity {
  /// The batch system's.
  std::string id = {};
  std::string user = {};
  std::string account = {};
  /// When slot 0's process began, in seconds since 1970.
  double start = 0;
};

/// What a computing centre adds up of one run. It holds no argument and no path.
struct JobRecord {
  /// The same as in the store, if the run has one.
  std::uint64_t id = 0;
  std::string program = {};
  JobIdentity job = {};
  int ranks = 0;
  int nodes = 0;
  /// From the job's start to its end, or to its last sign of life.
  double seconds = 0;
  bool has_ended = false;
  bool was_placed = false;
  /// The code for why it was not.
  std::string cause = {};
  /// What placing has been measured to save of such a job's time, and the seconds that this is of.
  std::optional<Estimate> saving = std::nullopt;
  double timed_seconds = 0;
  /// What placing would have saved a run that was not placed, by the model.
  double possible_seconds = 0;
  /// The code of its largest finding, and that one's estimate.
  std::string finding = {};
  double finding_seconds = 0;
};

}  // namespace georank
