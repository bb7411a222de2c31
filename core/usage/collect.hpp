#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/store/policy/job_record.hpp"

namespace georank {

/// What could not be added up.
struct Gaps {
  std::int64_t skipped_files = 0;
  std::int64_t closed_folders = 0;
  /// The first of either, and why.
  std::string example;
  /// Runs that a store has counted, but of which it has no record of this kind.
  std::int64_t runs_without_records = 0;
};

/// Visits each run in these spools and stores once, from one thread at a time. All below the
/// folders is other users' input: no link is followed, only regular files of a bounded size are
/// opened, and a record is its file's owner's, unless that is root. Throws InputError if one of the
/// folders cannot be listed.
Gaps collect_records(const std::vector<std::string>& folders,
                     const std::function<void(const JobRecord&)>& visit);

}  // namespace georank
