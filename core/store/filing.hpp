#pragma once

#include <functional>

#include "core/store/history.hpp"

/// How a run gets into its program's history. Nothing here touches a file.
namespace georank {

/// Takes a job out again. Returns its entry's name if that had no other job, and is gone as well.
std::vector<std::string> withdraw(History& history, std::uint64_t id);

struct Filing {
  /// The job's entry.
  std::string name;
  /// Entries whose place it takes.
  std::vector<std::string> replaced;
};

/// Adds a job whose run has shown `shown`. It joins the entry that is like that, or else makes one
/// with the name that `new_name` gives. `setback` is what the run has shown against placing.
Filing file_job(History& history, PastJob job, KnownEntry shown, std::optional<Stop::Cause> setback,
                const std::function<std::string()>& new_name);

/// Adds a job that has not shown its pattern to the entry that it names.
void count_job(History& history, PastJob job, const RunOutcome& outcome,
               std::optional<Stop::Cause> setback);

/// Whether a run has ended, or has gone on for so long that it says as much as an earlier one.
bool says_as_much(const RunOutcome& outcome, const RunOutcome& earlier);

}  // namespace georank
