#pragma once

#include <string>
#include <vector>

#include "core/learn/command.hpp"
#include "core/store/store_folder.hpp"

namespace georank {

/// The folders of the `store` setting, and the names of their files. Each has a folder for each
/// program's file, with its entries; a journal for each program's name; and a
/// folder of logs. Nothing is ever locked, so any number of jobs can use a store at once.
class Store {
 public:
  using Path = StoreFolder::Path;

  static constexpr const char* kLogs = "logs";
  static constexpr const char* kEntry = ".entry";
  static constexpr const char* kJournal = ".journal";
  /// Only earlier releases write these two.
  static constexpr const char* kMark = ".run";
  static constexpr const char* kHistory = ".history";

  /// For a job, which may lose only so long to a file server, and trusts nothing in the first
  /// folder that another user could have written. Both throw InputError if `on` has no home folder
  /// to stand for.
  static Store for_job(std::string_view setting);
  /// For a listing, which may be of anyone's store.
  static Store for_command(std::string_view setting);

  /// The first is written, and the others are only read.
  [[nodiscard]] const std::vector<StoreFolder>& folders() const { return folders_; }
  [[nodiscard]] const StoreFolder& own() const { return folders_[0]; }
  [[nodiscard]] const FileGuard& guard() const { return guard_; }

  /// Makes the folder for logs, and the store itself. Throws if it cannot.
  [[nodiscard]] Path make_logs_folder() const;

  static Path program_folder(const Command& command);
  static std::string program_of(const Path& program_folder);
  static Path entry_name(const Command& command, int ranks, std::uint64_t hash);
  /// The name that a job gives to a new entry, if it is free.
  static Path entry_name(const Command& command, const Path& working_folder, int ranks);
  /// Programs whose names differ only in digits, as versions do, share a journal.
  static Path journal_name(const std::string& program);
  static Path history_name(const std::string& program);

  static std::vector<Path> program_folders(const StoreFolder& folder);
  static std::vector<Path> files_in(const StoreFolder& folder, const Path& program_folder,
                                    const char* extension);

 private:
  Store(std::string_view setting, bool is_for_job);

  FileGuard guard_;
  std::vector<StoreFolder> folders_;
};

}  // namespace georank
