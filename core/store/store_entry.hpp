#pragma once

#include <string>

#include "core/learn/grid_rules.hpp"
#include "core/store/keeper.hpp"
#include "core/store/store_folder.hpp"

namespace georank {

/// Sums over runs.
struct RunCounts {
  int runs = 0;
  int placed = 0;
  /// Off the nodes, in the placed runs.
  double bytes_saved = 0;
  /// In MPI, in those that could be held against a run in the launcher's order.
  int timed = 0;
  double seconds_saved = 0;

  RunCounts& operator+=(const RunCounts& other);
};

/// The first line of an entry's file, which is all that listing and rules need. The profile
/// follows.
struct EntryHead {
  std::string program;
  GridSample sample;
  std::string pattern;
  RunCounts counts;

  /// Of the run that the profile is from.
  RunOutcome last;
  /// How long the last run in the launcher's order is known to have lived, or 0.
  double unplaced_seconds = 0;
  std::optional<Stop> stop = std::nullopt;

  [[nodiscard]] std::string obstacle() const { return stop ? stop->obstacle : ""; }
};

struct Entry {
  EntryHead head;
  Profile profile;
};

std::string format_entry(const EntryHead& head, const Profile& profile);

/// These give nothing if the entry is absent. They throw InputError, naming the file, if it is not
/// whole, and StoreFolder::OffLimits if a later release wrote it.
std::optional<EntryHead> read_entry_head(const StoreFolder& folder, const StoreFolder::Path& name);
std::optional<Entry> read_entry(const StoreFolder& folder, const StoreFolder::Path& name);

/// Reads the first line of an entry.
EntryHead parse_entry_head(const TextFile& line);

/// What users know an entry by.
std::string entry_id(const StoreFolder::Path& name);

}  // namespace georank
