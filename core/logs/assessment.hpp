#pragma once

#include "core/logs/summary.hpp"

namespace georank {

/// The pattern that a run's ranks were placed for at MPI_Init.
struct AppliedPattern {
  Graph graph;
  /// If it was guessed from other sizes, how.
  std::optional<GuessOrigin> guess = std::nullopt;
  /// The bytes of the run that recorded it, and those that leave these nodes in the launcher's
  /// order. Both are 0 for a pattern that the user gave.
  double recorded_volume = 0;
  double recorded_off_node_volume = 0;
};

struct Assessment {
  /// Set if the pattern was a guess, and the run's traffic can tell.
  std::optional<bool> is_borne_out;
  /// The traffic followed the nodes and not the ranks.
  bool follows_placement = false;
  /// The run sent much more or much less than the recorded one.
  bool does_other_work = false;
};

/// Holds the applied pattern against the traffic that the run then showed.
Assessment assess(const AppliedPattern& applied, const Profile& seen, const Summary& summary);

/// Whether a run in the launcher's order sent what the run that recorded its pattern did.
bool repeats_recording(const AppliedPattern& applied, const Summary& summary);

/// Gives a record what the run's summary says of its order, its time and its traffic.
void note_outcome(const Summary& summary, RunRecord& record);
/// The same for what a computing centre adds up.
void note_usage(const Summary& summary, JobRecord& record);

}  // namespace georank
