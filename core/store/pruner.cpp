#include "core/store/pruner.hpp"

#include <algorithm>
#include <climits>
#include <ctime>

#include "core/base/log.hpp"
#include "core/base/numbers.hpp"
#include "core/io/json.hpp"

namespace georank {
namespace {

using Item = StoreFolder::Item;
using Names = std::set<Store::Path>;

constexpr const char* kUsageFile = "usage.json";
constexpr const char* kUsageFormat = "georank-store-usage";
constexpr int kUsageVersion = 1;

/// Pruning leaves room for this many jobs, and this share of the bytes.
constexpr int kJobsBetweenPrunings = 50;
constexpr double kShareLeft = 0.8;
constexpr int kEntriesLeft = 2000 - kJobsBetweenPrunings;
constexpr int kLogFoldersLeft = 200 - kJobsBetweenPrunings;

/// A disk is full if it has less room left than this share of the store. Half of the logs then go.
constexpr double kLeastShareFree = 0.2;
/// A file that is dated further ahead was written by a wrong clock, and counts as old.
constexpr double kMostSecondsAhead = 24 * 3600;

/// A temporary file of this age is from a job that was killed while it wrote.
constexpr double kAbandonedSeconds = 3600;
/// A mark of this age is of a job that nobody has run again.
constexpr double kForgottenSeconds = 30 * 24 * 3600;

/// Returns the files with this extension, and removes those that were left behind.
std::vector<Item> sweep(const StoreFolder& store, const Store::Path& folder,
                        const char* extension) {
  std::vector<Item> items;
  for (Item& item : store.items_in(folder)) {
    const double age = static_cast<double>(std::time(nullptr)) - item.changed;
    const std::string name = item.name.filename();
    const bool is_ours = !folder.empty() || name.starts_with(kUsageFile) ||
                         name.find(Store::kHistory) != std::string::npos;
    if (name.ends_with(extension)) {
      items.push_back(std::move(item));
    } else if (is_ours && ((name.ends_with(".tmp") && age > kAbandonedSeconds) ||
                           (name.ends_with(Store::kMark) && age > kForgottenSeconds))) {
      store.remove(item.name);
    }
  }
  return items;
}

/// Keeps the job's own or else the newest, whatever its size, and others while they fit. Returns
/// those that do not.
std::vector<Item> take_surplus(std::vector<Item>& items, const Names& own, int most, double& room) {
  const double latest = static_cast<double>(std::time(nullptr)) + kMostSecondsAhead;
  std::ranges::stable_sort(items, std::greater(), [&](const Item& item) {
    return std::tuple(own.contains(item.name.filename()), item.changed < latest, item.changed);
  });
  int kept = 0;
  while (kept < std::min(most, length(items)) && (kept == 0 || items[kept].bytes <= room)) {
    room -= items[kept++].bytes;
  }
  std::vector<Item> surplus(items.begin() + kept, items.end());
  items.resize(kept);
  return surplus;
}

void remove_whole(const StoreFolder& store, const Store::Path& name) {
  for (const std::string& file : store.names_in(name)) store.remove(name / file);
  store.remove(name);
}

void prune_entries(const StoreFolder& store, const Names& own, double& room) {
  std::vector<Item> entries;
  for (const Store::Path& program : Store::program_folders(store)) {
    std::ranges::move(sweep(store, program, Store::kEntry), std::back_inserter(entries));
  }
  const auto surplus = take_surplus(entries, own, kEntriesLeft, room);
  for (const Item& entry : surplus) {
    store.remove(entry.name);
    store.remove(entry.name.parent_path());
  }
  // A journal is written after each of its entries, so an older one has none left.
  for (const char* const extension : {Store::kJournal, Store::kHistory}) {
    for (Item& journal : sweep(store, "", extension)) {
      if (!surplus.empty() &&
          journal.changed < std::ranges::min(entries, {}, &Item::changed).changed) {
        remove_whole(store, journal.name);
        continue;
      }
      for (const Item& file : sweep(store, journal.name, ".json")) journal.bytes += file.bytes;
      room -= journal.bytes;
    }
  }
}

void prune_logs(const StoreFolder& store, const Names& own, bool is_full, double& room) {
  auto folders = store.items_in(Store::kLogs);
  std::erase_if(folders, [](const Item& item) {
    return !item.name.filename().native().starts_with("georank-");
  });
  for (Item& folder : folders) {
    folder.bytes = 0;
    for (const Item& file : store.items_in(folder.name)) folder.bytes += file.bytes;
  }
  const int most = is_full ? (length(folders) + 1) / 2 : kLogFoldersLeft;
  for (const Item& folder : take_surplus(folders, own, most, room))
    remove_whole(store, folder.name);
}

bool try_to_write(const StoreFolder& store, const StoreUsage& usage) {
  try {
    store.write(kUsageFile, format_usage(usage));
    return true;
  } catch (const FileGuard::Stalled&) {
    throw;
  } catch (const std::runtime_error& error) {
    log::debug(error.what());
    return false;
  }
}

}  // namespace

std::string format_usage(const StoreUsage& usage) {
  return to_text({{"format", kUsageFormat},
                  {"format_version", kUsageVersion},
                  {"bytes", usage.bytes},
                  {"jobs", usage.jobs}},
                 -1);
}

StoreUsage read_usage(const TextFile& file) {
  return read_stored(file, kUsageFormat, kUsageVersion, [](const Json& json) {
    return StoreUsage{bounded_amount(json.at("bytes")), bounded(json.at("jobs"), 0, INT_MAX - 1)};
  });
}

void Pruner::note(double bytes_of_job, const Names& own) noexcept {
  try {
    const auto file = folder_.read(kUsageFile);
    if (file && is_of_later_version(*file, kUsageFormat, kUsageVersion)) return;
    StoreUsage usage;
    try {
      if (file) usage = read_usage(*file);
    } catch (const InputError& error) {
      log::debug(error.what());
    }
    usage.jobs += noted_bytes_ ? 0 : 1;
    usage.bytes += std::max(bytes_of_job - noted_bytes_.value_or(0), 0.0);
    noted_bytes_ = bytes_of_job;
    const bool is_due = usage.jobs >= kJobsBetweenPrunings || usage.bytes > most_bytes_;
    // Jobs that end meanwhile need not prune as well.
    const bool is_full = !try_to_write(folder_, is_due ? StoreUsage{} : usage) ||
                         folder_.free_bytes() < kLeastShareFree * usage.bytes;
    if (!is_due && !is_full) return;
    // Logs get only the room that entries leave.
    double room = kShareLeft * most_bytes_;
    prune_entries(folder_, own, room);
    prune_logs(folder_, own, is_full, room);
    try_to_write(folder_, {kShareLeft * most_bytes_ - room, 0});
  } catch (const std::exception& error) {
    log::debug(error.what());
  }
}

}  // namespace georank
