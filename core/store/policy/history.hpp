#pragma once

#include <map>

#include "core/store/policy/run_record.hpp"

namespace georank {

/// The latest runs of one program, and the entries that they make up. Jobs that end together do not
/// see each other's records, so alike entries become one here, and the records themselves stay.
class History {
 public:
  /// The records may be in any order, and there may be several versions of each.
  explicit History(std::vector<RunRecord> records = {});
  [[nodiscard]] History with(RunRecord record) const;
  [[nodiscard]] History without(const std::string& entry) const;

  /// The oldest first.
  [[nodiscard]] const std::vector<RunRecord>& runs() const { return runs_; }
  [[nodiscard]] const Trust& trust() const { return trust_; }

  /// The latest run that showed the entry's pattern, or null if there is no such entry.
  [[nodiscard]] const RunRecord* find(const std::string& entry) const;
  /// That of the entry which `run` should join, if any.
  [[nodiscard]] const RunRecord* find_alike(const RunRecord& run) const;
  /// Whether the entry has no run that would stay in it, were `run` to come.
  [[nodiscard]] bool is_free_for(const std::string& entry, const RunRecord& run) const;
  [[nodiscard]] Counts counts_of(const std::string& entry) const;

  /// The own records, less the oldest if there are too many.
  [[nodiscard]] std::vector<RunRecord> trimmed() const;

 private:
  void file(int place);
  void move_runs(const std::string& from, const RunRecord& to, bool is_merged);

  std::vector<RunRecord> runs_;
  std::map<std::string, int> latest_of_entry_;
  Trust trust_;
};

/// Whether a run has ended, or has gone on for so long that it says as much as an earlier one.
bool says_as_much(const RunRecord& run, const RunRecord& earlier);

}  // namespace georank
