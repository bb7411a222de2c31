#pragma once

#include <string>

#include "core/io/text_file.hpp"
#include "core/learn/grid_rules.hpp"
#include "core/store/keeper.hpp"

namespace georank {

/// The first line of an entry's file, which is all that listing and rules need. The profile
/// follows.
struct EntryHead {
  std::string program;
  GridSample sample;
  std::string pattern;
  int runs = 0;

  /// Of the run that the profile is from.
  bool is_complete = true;
  double run_seconds = 0;
  double volume = 0;
  /// Off-node bytes in the launcher's order, and as placed or as they could have been.
  double off_node_before = 0;
  double off_node_after = 0;
  bool was_placed = false;

  /// How long the last run in the launcher's order is known to have lived, or 0.
  double unplaced_seconds = 0;

  /// The latest placed runs in a row that did worse than the launcher's order.
  int losses = 0;
  std::optional<Stop> stop;
};

std::string format_entry(const EntryHead& head, const Profile& profile);

/// Thrown for an entry that a later release wrote, which must be left as it is.
class NewerEntry : public InputError {
 public:
  using InputError::InputError;
};

/// These throw InputError, naming the file, if it is not a whole entry.
EntryHead read_entry_head(const std::string& path);
Profile read_entry_profile(const std::string& path);

/// Reads the first line of an entry.
EntryHead parse_entry_head(const TextFile& line);

}  // namespace georank
