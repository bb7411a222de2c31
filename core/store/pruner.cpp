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

constexpr const char* kUsageFile = "usage.json";
constexpr const char* kUsageFormat = "georank-store-usage";
constexpr int kUsageVersion = 1;

/// Pruning leaves room for this many jobs, and this share of the bytes.
constexpr int kJobsBetweenPrunings = 50;
constexpr double kShareLeft = 0.8;
constexpr int kEntriesLeft = 2000 - kJobsBetweenPrunings;
constexpr int kLogFoldersLeft = 200 - kJobsBetweenPrunings;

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

/// Keeps the newest, whatever its size, and others while they fit. Returns those that do not.
std::vector<Item> take_surplus(std::vector<Item>& items, int most, double& room) {
  std::ranges::stable_sort(items, std::greater(), &Item::changed);
  int kept = 0;
  while (kept < std::min(most, length(items)) && (kept == 0 || items[kept].bytes <= room)) {
    room -= items[kept++].bytes;
  }
  std::vector<Item> surplus(items.begin() + kept, items.end());
  items.resize(kept);
  return surplus;
}

void prune_entries(const StoreFolder& store, double& room) {
  std::vector<Item> entries;
  for (const Store::Path& program : Store::program_folders(store)) {
    std::ranges::move(sweep(store, program, Store::kEntry), std::back_inserter(entries));
  }
  const auto surplus = take_surplus(entries, kEntriesLeft, room);
  for (const Item& entry : surplus) {
    store.remove(entry.name);
    store.remove(entry.name.parent_path());
  }
  // A history is written after each of its entries, so an older one has none left.
  for (const Item& history : sweep(store, "", Store::kHistory)) {
    if (!surplus.empty() && history.changed < entries.back().changed) {
      store.remove(history.name);
    } else {
      room -= history.bytes;
    }
  }
}

void prune_logs(const StoreFolder& store, double& room) {
  auto folders = store.items_in(Store::kLogs);
  std::erase_if(folders, [](const Item& item) {
    return !item.name.filename().native().starts_with("georank-");
  });
  for (Item& folder : folders) {
    folder.bytes = 0;
    for (const Item& file : store.items_in(folder.name)) folder.bytes += file.bytes;
  }
  for (const Item& folder : take_surplus(folders, kLogFoldersLeft, room)) {
    for (const std::string& file : store.names_in(folder.name)) store.remove(folder.name / file);
    store.remove(folder.name);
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

double Pruner::prune() const {
  // Logs get only the room that entries leave.
  double room = kShareLeft * most_bytes_;
  prune_entries(folder_, room);
  prune_logs(folder_, room);
  return kShareLeft * most_bytes_ - room;
}

void Pruner::note(double bytes_of_job) noexcept {
  try {
    const auto file = folder_.read(kUsageFile);
    StoreUsage usage;
    try {
      if (file) usage = read_usage(*file);
    } catch (const InputError& error) {
      log::debug(error.what());
    }
    usage.jobs += noted_bytes_ ? 0 : 1;
    usage.bytes += std::max(bytes_of_job - noted_bytes_.value_or(0), 0.0);
    noted_bytes_ = bytes_of_job;
    if (usage.jobs >= kJobsBetweenPrunings || usage.bytes > most_bytes_) {
      // Jobs that end meanwhile need not prune as well.
      folder_.write(kUsageFile, format_usage({}));
      usage = {prune(), 0};
    }
    folder_.write(kUsageFile, format_usage(usage));
  } catch (const std::exception& error) {
    log::debug(error.what());
  }
}

}  // namespace georank
