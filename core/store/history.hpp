#pragma once

#include "core/learn/sketch.hpp"
#include "core/store/hints/trust.hpp"
#include "core/store/pause.hpp"
#include "core/store/store_entry.hpp"

namespace georank {

/// One of a program's patterns at one size.
struct KnownEntry {
  /// Of its file, within a store.
  std::string name;
  /// Its counts are those of the runs that are no longer among the jobs.
  EntryHead head;
  /// Not set for an entry that was found without a history, until its job has run again.
  std::optional<Sketch> traffic = std::nullopt;
  Sketch burdens = {};
  /// False if it is from a store that is only read.
  bool is_own = true;

  [[nodiscard]] bool has_traffic_like(const KnownEntry& other) const {
    return name == other.name || (traffic && other.traffic && traffic->is_like(*other.traffic));
  }
};

struct PastJob {
  std::uint64_t id = 0;
  /// Of its start, in seconds since 1970.
  double time = 0;
  JobHints hints = {};
  std::string entry = {};
  /// False if the job only counts towards the entry, and did not show its pattern.
  bool shows_pattern = true;
  Lesson lesson = {};
  Pause pause = {};
  RunCounts counts = {};
  bool is_own = true;
};

/// The latest jobs of one program, and the entries that they belong to.
struct History {
  std::vector<KnownEntry> entries;
  /// The oldest first.
  std::vector<PastJob> jobs;

  [[nodiscard]] const KnownEntry* find(std::string_view name) const;
  [[nodiscard]] const KnownEntry& entry_of(const PastJob& job) const { return *find(job.entry); }
  [[nodiscard]] Trust trust() const;
  /// Of all of the entry's runs.
  [[nodiscard]] RunCounts counts_of(const KnownEntry& entry) const;

  /// Adds the entry, or replaces the one of its name.
  void put(KnownEntry entry);
  /// Drops the entry and its jobs.
  void forget(const std::string& name);
  /// Takes an entry that has no history for one whose last job had these hints.
  void adopt(const std::string& name, const EntryHead& head, const JobHints& hints);
  /// Puts the history of a store that is only read before this one.
  void add_read_only(History other);
  /// Drops old jobs, first those of the entry that has the most.
  void trim();
};

/// Only what is `is_own` is written.
std::string format_history(const History& history);
History read_history(const TextFile& file);

}  // namespace georank
