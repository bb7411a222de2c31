#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/learn/command.hpp"

namespace georank {

/// The folders of the `store` setting. Each has a folder for each program, with a file for each of
/// its entries, and a folder of logs. A file is replaced whole by a rename, and nothing is ever
/// locked, so any number of jobs can use a store at once; of two that write one entry, the last
/// wins.
class Store {
 public:
  using Path = std::filesystem::path;

  /// Touches no file. Throws InputError if `on` has no home folder to stand for.
  Store(std::string_view setting, double most_megabytes);

  /// The first is written, and the others are only read.
  [[nodiscard]] const std::vector<Path>& folders() const { return folders_; }

  /// Makes the folder for logs, and the store itself, for their user alone. Throws if it cannot.
  [[nodiscard]] Path make_logs_folder() const;

  /// Where the entry of this command is, below any of the folders. The arguments and the working
  /// folder go into its name only as a hash.
  static Path entry_name(const Command& command, const Path& working_folder, int ranks);
  void write_entry(const Path& name, std::string_view text) const;

  /// Where the mark of one of an entry's runs goes, and all such marks in the folder that is
  /// written.
  static Path mark_name(const Path& entry, std::uint64_t run);
  [[nodiscard]] std::vector<Path> marks_of(const Path& entry) const;

  /// The files of a program's entries in one folder, or with no `command` those of all programs.
  static std::vector<Path> entries_in(const Path& folder, const Command* command = nullptr);

  /// Drops the oldest entries and logs until the store is within its bounds. It never fails, and
  /// touches only files that are named as the store's own are.
  void prune() const noexcept;

 private:
  std::vector<Path> folders_;
  double most_bytes_;
};

}  // namespace georank
