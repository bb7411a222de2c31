#pragma once

#include <map>

#include "core/usage/collect.hpp"

namespace georank {

/// Node-hours under each of a few codes.
class HoursByCode {
 public:
  void add(std::string_view code, double hours);
  /// The most first.
  [[nodiscard]] std::vector<std::pair<std::string_view, double>> ranked() const;
  /// The code with the most, or nothing.
  [[nodiscard]] std::pair<std::string_view, double> first() const;

 private:
  std::vector<std::pair<std::string_view, double>> hours_;
};

/// The jobs of one program, user or account. Amounts of time are in node-hours.
struct UsageRow {
  std::string name;
  std::int64_t jobs = 0;
  std::int64_t placed_jobs = 0;
  /// Placed jobs whose saving no trial and no control has measured. They count as saving nothing.
  std::int64_t unmeasured_jobs = 0;
  /// These never reached MPI_Finalize, or are still running.
  std::int64_t unfinished_jobs = 0;
  double hours = 0;
  double placed_hours = 0;
  /// Measured. Jobs share their estimates, so the ends of their intervals are simply added up.
  double saved = 0;
  double saved_least = 0;
  double saved_most = 0;
  /// What placing the other jobs would have saved, by the model.
  double possible = 0;
  /// The hours of the jobs that were not placed, and those lost to each job's largest finding.
  HoursByCode causes = {};
  HoursByCode findings = {};

  void add(const JobRecord& record);
};

struct Usage {
  /// "program", "user" or "account".
  std::string key;
  /// The most node-hours first.
  std::vector<UsageRow> rows;
  UsageRow total;
  /// Programs that no trial has timed, by what the model says they could save, the most first.
  std::vector<std::pair<std::string, double>> worth_a_trial;
  /// By the number of the day since 1970, in UTC.
  std::map<int, double> hours_by_day;
  Gaps gaps;
};

/// Adds up the jobs that started at `since` or later.
Usage add_up_usage(const std::vector<std::string>& folders, const std::string& key, double since);

}  // namespace georank
