#pragma once

#include <memory>
#include <optional>

#include "core/files/nodes/network_file.hpp"
#include "core/logs/assessment.hpp"
#include "core/logs/log_folder.hpp"
#include "core/logs/summary.hpp"
#include "core/slots/kinds.hpp"
#include "core/store/pruner.hpp"

namespace georank {

/// What slot 0 keeps of a run from its start to its end.
struct Run {
  Machine machine;
  /// Set if the machine's prices are from a probe, this job's or an earlier one's.
  std::optional<MeasuredNetwork> network;
  /// Why the machine's slots are of several kinds.
  Ties ties;
  /// What that has cost the search at start-up, if anything.
  std::optional<Reading> without_kinds;
  Mapping mapping;
  Summary summary;
  std::optional<LogFolder> folder;
  Command command;
  std::optional<Store> store;
  /// Set if the store can be written.
  std::optional<Pruner> pruner;
  std::optional<AppliedPattern> applied;
  /// Null unless a profile is to be applied or recorded.
  std::unique_ptr<ProfileKeeper> keeper;
};

}  // namespace georank
