#include "core/store/store.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "core/base/error.hpp"
#include "core/base/names.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

fs::path default_folder() {
  const char* const state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && state[0] == '/') return fs::path(state) / "georank";
  const char* const home = std::getenv("HOME");
  if (home == nullptr || home[0] == '\0') {
    reject("store: on needs XDG_STATE_HOME or HOME to be set");
  }
  return fs::path(home) / ".local/state/georank";
}

bool ends_in_hash(std::string_view name) {
  constexpr std::size_t kHashDigits = 16;
  return name.size() > kHashDigits &&
         name.find_last_not_of("0123456789abcdef") == name.size() - kHashDigits - 1 &&
         name[name.size() - kHashDigits - 1] == '-';
}

/// Whether other users have a part in the folder, or could have.
bool is_shared(const fs::path& folder) {
  struct stat status {};
  if (stat(folder.c_str(), &status) != 0) return false;
  if (status.st_uid != geteuid() || (status.st_mode & S_IWOTH) != 0) return true;
  return (status.st_mode & S_IWGRP) != 0 && lstat((folder / Store::kLogs).c_str(), &status) == 0 &&
         status.st_uid != geteuid();
}

}  // namespace

Store Store::for_job(std::string_view setting) { return {setting, true}; }
Store Store::for_command(std::string_view setting) { return {setting, false}; }

Store::Store(std::string_view setting, bool is_for_job)
    : guard_(is_for_job ? FileGuard::for_job() : FileGuard()) {
  for (const auto part : words(setting, ":")) {
    const bool is_default = values::to_switch(part).value_or(false);
    std::error_code ignored;
    const fs::path base =
        is_default ? default_folder() : fs::absolute(values::path(trim(part)), ignored);
    const bool must_be_own = is_for_job && folders_.empty();
    try {
      // What a user has left in a folder before it was shared is still read.
      if (folders_.empty() && guard_.run([base] { return is_shared(base); })) {
        folders_.emplace_back(base, concat("user-", geteuid()), must_be_own, guard_);
      }
    } catch (const FileGuard::Stalled&) {
      // Whatever is used later is still checked.
    }
    folders_.emplace_back(base, "", must_be_own, guard_);
    // Whoever may read the stores of a shared folder's other users gets to see them too.
    for (const std::string& name :
         is_for_job ? std::vector<std::string>{} : folders_.back().names_in("")) {
      if (name.starts_with("user-") && to_integer(name.substr(name.find('-') + 1)) &&
          base / name != own().path()) {
        folders_.emplace_back(base, name, false, guard_);
      }
    }
  }
  if (folders_.empty()) reject("store: ", quote(setting), " names no folder");
}

Store::Path Store::make_logs_folder() const {
  own().make_folder(kLogs);
  return own().path() / kLogs;
}

Store::Path Store::program_folder(const Command& command) {
  return concat(as_file_name(command.program), '-', hexadecimal(stable_hash(command.path)));
}

std::string Store::program_of(const Path& program_folder) {
  return program_folder.native().substr(0, program_folder.native().rfind('-'));
}

Store::Path Store::entry_name(const Command& command, int ranks, std::uint64_t hash) {
  return program_folder(command) / concat(ranks, '-', hexadecimal(hash), kEntry);
}

Store::Path Store::entry_name(const Command& command, const Path& working_folder, int ranks) {
  std::string key = working_folder.string();
  for (const std::string& argument : command.arguments) key += '\0' + argument;
  return entry_name(command, ranks, stable_hash(key));
}

Store::Path Store::journal_name(const std::string& program) {
  const std::string name = without_digits(as_file_name(program));
  return concat(name, '-', hexadecimal(stable_hash(name)), kJournal);
}

Store::Path Store::history_name(const std::string& program) {
  return journal_name(program).replace_extension(kHistory);
}

std::vector<Store::Path> Store::program_folders(const StoreFolder& folder) {
  std::vector<Path> programs;
  for (const std::string& name : folder.names_in("")) {
    if (ends_in_hash(name)) programs.emplace_back(name);
  }
  return programs;
}

std::vector<Store::Path> Store::files_in(const StoreFolder& folder, const Path& program_folder,
                                         const char* extension) {
  std::vector<Path> files;
  for (const std::string& name : folder.names_in(program_folder)) {
    if (name.ends_with(extension)) files.push_back(program_folder / name);
  }
  return files;
}

}  // namespace georank
