#include "core/store/spool.hpp"

#include <unistd.h>

#include <cstdlib>

#include "core/base/dates.hpp"
#include "core/base/log.hpp"
#include "core/base/names.hpp"
#include "core/io/descriptor.hpp"
#include "core/io/kernel_file.hpp"
#include "core/store/job_json.hpp"

namespace georank {
namespace {

constexpr const char* kSpoolFormat = "georank-spool-record";
constexpr int kSpoolVersion = 1;

std::string first_variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* const value = std::getenv(name); value != nullptr && *value != '\0')
      return value;
  }
  return "";
}

/// MPI_Init can take seconds, during which the job holds its nodes.
double age_of_process() {
  // Where a container has a clock of its own, the two times have nothing to do with each other.
  constexpr double kLongestStart = 3600;
  timespec now{};
  clock_gettime(CLOCK_BOOTTIME, &now);
  const double age = seconds_of(now) - static_cast<double>(status_of_process(getpid()).start) /
                                           static_cast<double>(sysconf(_SC_CLK_TCK));
  return age > 0 && age < kLongestStart ? age : 0;
}

}  // namespace

Spool::Spool(const std::string& folder, FileGuard guard)
    : guard_(std::move(guard)), own_folder_(concat(geteuid())) {
  std::error_code ignored;
  base_ = std::filesystem::absolute(folder, ignored);
}

void Spool::write_as(const StoreFolder::Path& inner, const JobRecord& record) const {
  Json json{{"format", kSpoolFormat}, {"format_version", kSpoolVersion}};
  add_job_record(record, json);
  const std::string date = utc_time(record.job.start);
  StoreFolder(base_, inner, true, guard_)
      .write(
          concat(date.substr(0, 4), '/', date.substr(5, 5), '/', hexadecimal(record.id), ".json"),
          to_text(json, -1));
}

void Spool::write(const JobRecord& record) try {
  if (has_failed_) return;
  try {
    write_as(own_folder_, record);
  } catch (const StoreFolder::OffLimits&) {
    // Another user has taken the name, but cannot have foreseen this one.
    own_folder_ = concat(geteuid(), '-', hexadecimal(record.id));
    write_as(own_folder_, record);
  }
} catch (const FileGuard::Stalled&) {
  return;
} catch (const std::exception& error) {
  // The spool is the site's, so its faults are no warning for the job's user.
  log::info(concat("the spool gets no record of this job: ", error.what()));
  has_failed_ = true;
}

JobRecord read_spool_record(const TextFile& file) {
  return read_stored(file, kSpoolFormat, kSpoolVersion, job_record_from_json);
}

JobIdentity identify_job() {
  // Asking the system for the user's name would load its directory service into the program.
  const std::string user = first_variable({"SLURM_JOB_USER", "USER", "LOGNAME"});
  return {first_variable({"SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID", "FLUX_JOB_ID", "JOB_ID"}),
          user.empty() ? concat(geteuid()) : user,
          first_variable({"SLURM_JOB_ACCOUNT", "PBS_ACCOUNT", "LSB_PROJECT_NAME", "SGE_ACCOUNT"}),
          time_now() - age_of_process()};
}

}  // namespace georank
