#include "core/store/inventory.hpp"

#include <algorithm>
#include <map>

#include "core/base/names.hpp"
#include "core/store/outlook.hpp"

namespace georank {
namespace {

std::string program_of(const Store::Path& program_folder) {
  return program_folder.native().substr(0, program_folder.native().rfind('-'));
}

/// Empty if it is absent or unusable.
History history_of(const StoreFolder& folder, const std::string& program,
                   std::vector<std::string>& faults) {
  try {
    if (const auto file = folder.read(Store::history_name(program))) return read_history(*file);
  } catch (const InputError& error) {
    if (std::ranges::count(faults, error.what()) == 0) faults.emplace_back(error.what());
  }
  return {};
}

/// An entry's file is not written for every run.
void bring_up_to_date(ListedEntry& entry, const History& history) {
  const auto latest = std::ranges::find(history.jobs.rbegin(), history.jobs.rend(),
                                        entry.name.native(), &PastJob::entry);
  if (latest == history.jobs.rend()) return;
  entry.head.counts = history.counts_of(history.entry_of(*latest));
  entry.head.stop = foresee(history, latest->hints, entry.head.sample.ranks).stop;
  if (latest->time > 0) entry.time = latest->time;
}

}  // namespace

Inventory take_inventory(const StoreFolder& folder) {
  Inventory inventory;
  for (const Store::Path& program : Store::program_folders(folder)) {
    const History history = history_of(folder, program_of(program), inventory.faults);
    std::map<Store::Path, double> changed;
    for (const auto& item : folder.items_in(program)) changed[item.name] = item.changed;
    for (const Store::Path& name : Store::entries_in(folder, program)) {
      try {
        if (const auto head = read_entry_head(folder, name)) {
          bring_up_to_date(inventory.entries.emplace_back(ListedEntry{name, *head, changed[name]}),
                           history);
        }
      } catch (const InputError& error) {
        inventory.faults.emplace_back(error.what());
      }
    }
  }
  return inventory;
}

int forget_entries(const Store& store, const std::string& id_or_program) {
  const StoreFolder& folder = store.own();
  const std::string named = as_file_name(Store::Path(id_or_program).filename().native());
  int dropped = 0;
  for (const Store::Path& program : Store::program_folders(folder)) {
    auto names = Store::entries_in(folder, program);
    const bool is_named = program_of(program) == named;
    std::erase_if(names, [&](const Store::Path& name) {
      return !is_named && entry_id(name) != id_or_program;
    });
    if (names.empty()) continue;
    std::vector<std::string> faults;
    History history = history_of(folder, program_of(program), faults);
    for (const Store::Path& name : names) {
      history.forget(name);
      folder.remove(name);
      for (const Store::Path& mark : store.marks_of(name)) folder.remove(mark);
    }
    folder.remove(program);
    const Store::Path history_name = Store::history_name(program_of(program));
    if (!history.jobs.empty()) {
      folder.write(history_name, format_history(history));
    } else if (faults.empty()) {
      folder.remove(history_name);
    }
    dropped += length(names);
  }
  return dropped;
}

}  // namespace georank
