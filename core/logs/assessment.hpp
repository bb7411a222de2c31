#pragma once

#include "core/logs/summary.hpp"
#include "core/store/keeper.hpp"

namespace georank {

/// The pattern that a run's ranks were placed for at MPI_Init.
struct AppliedPattern {
  Graph graph;
  /// If it was guessed from other sizes, how. Else empty.
  std::string guess;
  /// The bytes of the run that recorded it, and those that leave these nodes in the launcher's
  /// order. Both are 0 for a pattern that the user gave.
  double recorded_volume = 0;
  double recorded_off_node_volume = 0;
};

/// Holds the applied pattern against the traffic that the run then showed, and notes in the summary
/// whether a guess was borne out, whether the pattern followed the placement, and whether the run's
/// time can be compared with the recorded one.
void assess(const AppliedPattern& applied, const Profile& seen, Summary& summary);

/// Whether a run in the launcher's order sent what the run that recorded its pattern did.
bool repeats_recording(const AppliedPattern& applied, const Summary& summary);

RunOutcome outcome_of(const Summary& summary);

}  // namespace georank
