#pragma once

#include "core/store/policy/job_record.hpp"
#include "core/store/store_folder.hpp"

namespace georank {

/// One run's record in a folder that all users share, as UID/YEAR/MONTH-DAY/ID.json. Only its user
/// and root can reach it. Nothing that is wrong with the spool is ever thrown.
class Spool {
 public:
  /// A store's guard will do, so that a stalled server costs the job its time only once.
  Spool(const std::string& folder, FileGuard guard);

  /// Replaces what this run has written before.
  void write(const JobRecord& record);

 private:
  void write_as(const StoreFolder::Path& inner, const JobRecord& record) const;

  StoreFolder::Path base_;
  FileGuard guard_;
  StoreFolder::Path own_folder_;
  bool has_failed_ = false;
};

/// Throws InputError for anything but a sound record.
JobRecord read_spool_record(const TextFile& file);

/// This process's job, by the variables of Slurm, PBS, LSF, Flux or Grid Engine.
JobIdentity identify_job();

}  // namespace georank
