#pragma once

#include "core/logs/summary.hpp"
#include "core/search/gpu_rule.hpp"
#include "core/settings/options.hpp"
#include "core/slots/kinds.hpp"
#include "core/store/policy/next_order.hpp"

namespace georank {

/// A line of the verdict has 110 columns. This is what "georank: " leaves of them, and "next: " of
/// those.
inline constexpr std::size_t kColumns = 101;
inline constexpr std::size_t kColumnsOfStep = kColumns - 6;

/// All that the next step depends on, once a run is over.
struct Situation {
  const Summary& summary;
  const Profile& profile;
  const Options& options;
  /// Whether the levels inside the nodes are known.
  bool knows_inside_of_nodes = false;
  /// Set if the `grid` setting would get the forecast.
  std::optional<Grid> grid = std::nullopt;
  /// The profile in the log folder, or nothing.
  std::string learned_path = {};
  /// The file of the `profile` setting is there now.
  bool has_recorded_file = false;
  /// What the store would do with the next such job, if it has this run's record.
  std::optional<NextOrder> next = std::nullopt;
  /// The store has not learned from the run, since its traffic had not settled.
  bool is_unsettled = false;
  /// Its own times show that no order could save it a part worth a search.
  bool has_too_little_at_stake = false;
  /// Why the slots are of several kinds, and what would be gained without that, if anything.
  Ties ties = {};
  std::optional<Reading> without_kinds = std::nullopt;
  /// Set if only the GPU rule keeps ranks from moving.
  std::optional<GpuCost> gpu_cost = std::nullopt;
};

}  // namespace georank
