#pragma once

#include <map>

#include "core/store/hints/job_hints.hpp"

namespace georank {

/// What one run has shown, as keys of changes.
struct Lesson {
  /// These left the pattern alone.
  std::vector<std::uint32_t> harmless;
  /// One of these changed it.
  std::vector<std::uint32_t> blamed;
};

/// The record of each kind of change, among the jobs of one program.
class Trust {
 public:
  void add(const Lesson& lesson);

  /// Whether a job is to be taken for an earlier one despite this change.
  [[nodiscard]] bool allows(const Change& change) const;
  [[nodiscard]] bool was_ever_blamed(const Change& change) const;

  /// Takes a run's changes from the nearest job with its pattern and from the nearest with another.
  /// Each list is empty if there is no such job. With `is_foreseen`, the first was the nearer.
  [[nodiscard]] Lesson lesson(const std::vector<Change>& from_alike,
                              std::vector<Change> from_unlike, bool is_foreseen) const;

 private:
  struct Record {
    double harmless = 0;
    double blamed = 0;
  };

  [[nodiscard]] Record record_of(const Change& change) const;

  std::map<std::uint32_t, Record> records_;
};

}  // namespace georank
