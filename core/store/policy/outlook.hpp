#pragma once

#include "core/store/policy/history.hpp"

namespace georank {

/// What a history foretells of a job.
struct Outlook {
  /// For each entry whose pattern the job may have, its latest run. The likeliest is first.
  Runs entries;
  /// Like jobs have differed in their traffic, and the latest had some that was new.
  bool does_not_repeat = false;
  /// The runs of like jobs and of those entries.
  Runs runs;
  /// The outcomes of all trials of the program.
  Runs trials;
};

Outlook foresee(const History& history, const RunRecord& job);

/// What a run teaches of its hints, now that it has its entry.
Lesson lesson_of(const History& history, const RunRecord& run);

}  // namespace georank
