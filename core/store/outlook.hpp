#pragma once

#include "core/store/history.hpp"

namespace georank {

/// What a history foretells of a job.
struct Outlook {
  /// The entries whose pattern the job may have, that of the latest such job first.
  std::vector<std::string> entries;
  std::optional<Stop> stop;
  /// The place among the jobs of the one whose pause this job takes over, or -1.
  int latest = -1;
};

Outlook foresee(const History& history, const JobHints& hints, int ranks);

/// Whether the jobs differ in nothing but files that the earlier one did not have.
bool is_same_job(const JobHints& earlier, const JobHints& job);

/// What a job teaches that has turned out to belong to `entry`. It is not yet in the history.
Lesson lesson_of(const History& history, const JobHints& hints, const KnownEntry& entry);

}  // namespace georank
