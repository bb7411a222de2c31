#pragma once

#include "core/store/keeper.hpp"

namespace georank {

/// How placing has gone for a line of like jobs. Each run takes this over from the last.
struct Pause {
  /// The latest placed runs in a row that did worse than the launcher's order.
  int losses = 0;
  /// The pauses since a placed run last went well. Each is twice as long as the one before.
  int count = 0;
  /// If this is not 0, so many runs keep the launcher's order, for the `cause`.
  int runs_left = 0;
  Stop::Cause cause = Stop::Cause::kLosses;

  void begin(Stop::Cause why);

  /// `setback` is what the run has shown against placing, if anything.
  void note_run(const RunOutcome& outcome, std::optional<Stop::Cause> setback);

  [[nodiscard]] std::optional<Stop> stop() const {
    return runs_left > 0 ? std::optional(Stop{cause, "", runs_left}) : std::nullopt;
  }
};

}  // namespace georank
