#include "core/store/store.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "core/base/error.hpp"
#include "core/base/names.hpp"
#include "core/io/output_file.hpp"
#include "core/settings/values.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// Every run looks through its store when it ends, so these keep that quick on a shared file
/// system.
constexpr int kMostEntries = 2000;
constexpr int kMostLogFolders = 200;
/// A temporary file of this age is from a job that was killed while it wrote.
constexpr auto kAbandonedAge = std::chrono::hours(1);
/// A mark of this age is of a job that nobody has run again.
constexpr auto kForgottenAge = std::chrono::days(30);

constexpr const char* kLogs = "logs";
constexpr const char* kEntry = ".entry";
constexpr const char* kMark = ".run";

fs::path default_folder() {
  const char* const state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && state[0] == '/') return fs::path(state) / "georank";
  const char* const home = std::getenv("HOME");
  if (home == nullptr || home[0] == '\0') {
    reject("store: on needs XDG_STATE_HOME or HOME to be set");
  }
  return fs::path(home) / ".local/state/georank";
}

fs::path program_folder(const Command& command) {
  return concat(as_file_name(command.program), '-', hexadecimal(stable_hash(command.path)));
}

bool ends_in_hash(std::string_view name) {
  constexpr std::size_t kDigits = 16;
  return name.size() > kDigits &&
         name.find_last_not_of("0123456789abcdef") == name.size() - kDigits - 1 &&
         name[name.size() - kDigits - 1] == '-';
}

void make_private_folder(const fs::path& folder) {
  std::error_code error;
  if (fs::is_directory(folder, error)) return;
  if (folder.has_relative_path()) make_private_folder(folder.parent_path());
  if (mkdir(folder.c_str(), S_IRWXU) != 0 && errno != EEXIST) {
    throw std::runtime_error(concat(folder.string(), ": cannot be made: ", std::strerror(errno)));
  }
}

/// Other jobs add and remove files meanwhile, so what cannot be read is passed over.
std::vector<fs::path> children(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::end(at); at.increment(error)) {
    paths.push_back(at->path());
  }
  std::ranges::sort(paths);
  return paths;
}

std::vector<fs::path> program_folders(const fs::path& store) {
  auto folders = children(store);
  std::erase_if(folders,
                [](const fs::path& path) { return !ends_in_hash(path.filename().native()); });
  return folders;
}

double bytes_in(const fs::path& path) {
  std::error_code error;
  const auto size = fs::file_size(path, error);
  return error ? 0 : static_cast<double>(size);
}

struct Item {
  fs::file_time_type changed;
  fs::path path;
  double bytes;
  bool is_entry;
};

std::vector<Item> list_items(const fs::path& store) {
  std::vector<Item> items;
  std::error_code ignored;
  for (const fs::path& program : program_folders(store)) {
    for (const fs::path& file : children(program)) {
      const auto changed = fs::last_write_time(file, ignored);
      if (file.extension() == kEntry) {
        items.push_back({changed, file, bytes_in(file), true});
      } else if (const auto age = fs::file_time_type::clock::now() - changed;
                 (file.extension() == ".tmp" && age > kAbandonedAge) ||
                 (file.extension() == kMark && age > kForgottenAge)) {
        fs::remove(file, ignored);
      }
    }
  }
  for (const fs::path& logs : children(store / kLogs)) {
    if (!logs.filename().native().starts_with("georank-")) continue;
    Item& item = items.emplace_back(Item{fs::last_write_time(logs, ignored), logs, 0, false});
    for (const fs::path& file : children(logs)) item.bytes += bytes_in(file);
  }
  return items;
}

}  // namespace

Store::Store(std::string_view setting, double most_megabytes) : most_bytes_(1e6 * most_megabytes) {
  for (const auto part : words(setting, ":")) {
    const bool is_default = values::to_switch(part).value_or(false);
    std::error_code ignored;
    folders_.push_back(is_default ? default_folder() : fs::absolute(trim(part), ignored));
  }
  if (folders_.empty()) reject("store: ", quote(setting), " names no folder");
}

Store::Path Store::make_logs_folder() const {
  make_private_folder(folders_[0] / kLogs);
  return folders_[0] / kLogs;
}

Store::Path Store::entry_name(const Command& command, const Path& working_folder, int ranks) {
  std::string key = working_folder.string();
  for (const std::string& argument : command.arguments) key += '\0' + argument;
  return program_folder(command) / concat(ranks, '-', hexadecimal(stable_hash(key)), kEntry);
}

void Store::write_entry(const Path& name, std::string_view text) const {
  const Path path = folders_[0] / name;
  make_private_folder(path.parent_path());
  write_file(path, text);
  std::error_code ignored;
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write, ignored);
}

Store::Path Store::mark_name(const Path& entry, std::uint64_t run) {
  return Path(entry).replace_extension(hexadecimal(run) + kMark);
}

std::vector<Store::Path> Store::marks_of(const Path& entry) const {
  auto marks = children(folders_[0] / entry.parent_path());
  std::erase_if(marks, [&](const Path& path) {
    return path.extension() != kMark || path.stem().stem() != entry.stem();
  });
  return marks;
}

std::vector<Store::Path> Store::entries_in(const Path& folder, const Command* command) {
  std::vector<Path> entries;
  for (const Path& program : command != nullptr ? std::vector{folder / program_folder(*command)}
                                                : program_folders(folder)) {
    for (Path& file : children(program)) {
      if (file.extension() == kEntry) entries.push_back(std::move(file));
    }
  }
  return entries;
}

void Store::prune() const noexcept {
  try {
    auto items = list_items(folders_[0]);
    std::ranges::stable_sort(items, std::greater(), &Item::changed);
    double bytes = 0;
    int entries = 0;
    int log_folders = 0;
    for (const Item& item : items) {
      const int place = ++(item.is_entry ? entries : log_folders);
      const bool is_surplus = place > (item.is_entry ? kMostEntries : kMostLogFolders);
      if (!is_surplus) bytes += item.bytes;
      // The newest entry and the newest logs stay, whatever their size.
      if (place == 1 || (!is_surplus && bytes <= most_bytes_)) continue;
      std::error_code ignored;
      fs::remove_all(item.path, ignored);
      // This removes a program's folder only if it is now empty.
      if (item.is_entry) fs::remove(item.path.parent_path(), ignored);
    }
  } catch (const std::exception&) {
    // The next run tries again.
  }
}

}  // namespace georank
