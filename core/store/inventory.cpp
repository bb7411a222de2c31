#include "core/store/inventory.hpp"

#include <algorithm>
#include <map>

#include "core/base/names.hpp"
#include "core/store/earlier_releases.hpp"
#include "core/store/journal.hpp"
#include "core/store/store_entry.hpp"

namespace georank {
namespace {

/// Many programs' folders can share a journal, which is then read once.
std::map<Store::Path, std::vector<Store::Path>> folders_by_journal(const StoreFolder& folder) {
  std::map<Store::Path, std::vector<Store::Path>> folders;
  for (const Store::Path& program : Store::program_folders(folder)) {
    folders[Store::journal_name(Store::program_of(program))].push_back(program);
  }
  return folders;
}

ListedEntry list_entry(const History& history, const RunRecord& shown) {
  ListedEntry entry{shown, {}};
  const RunRecord* latest = &shown;
  for (const RunRecord& run : history.runs()) {
    if (run.entry != shown.entry || run.trial) continue;
    if (run.shows_pattern && (run.reason || !entry.last.reason)) entry.last = run;
    latest = &run;
  }
  RunRecord job = *latest;
  job.is_of_trial = false;
  entry.order = next_order(foresee(history, job), job);
  entry.last.started = latest->started;
  entry.last.ending = shown.ending;
  entry.last.counts = history.counts_of(shown.entry);
  return entry;
}

}  // namespace

Inventory take_inventory(const Store& store, const StoreFolder& folder) {
  Inventory inventory;
  for (const auto& [name, programs] : folders_by_journal(folder)) {
    Journal journal(store, Store::program_of(programs[0]), false);
    journal.faults().collect_in(inventory.faults);
    const History history = journal.read(folder);
    for (const Store::Path& program : programs) {
      for (const auto& file : folder.items_in(program)) {
        const auto head = journal.faults().try_to_read(folder, file.name, false, [&] {
          return file.name.extension() == Store::kEntry ? read_entry_head(folder, file.name)
                                                        : std::nullopt;
        });
        if (!head) continue;
        if (const RunRecord* const shown = history.find(head->entry)) {
          inventory.entries.push_back(list_entry(history, *shown));
        } else if (!journal.entries_named().contains(head->entry) &&
                   std::ranges::count(history.runs(), head->id, &RunRecord::id) == 0) {
          // It is in no journal, also not as a part of another entry.
          const History alone(adopt_entry(*head, *head));
          inventory.entries.push_back(list_entry(alone, alone.runs()[0]));
        } else {
          continue;
        }
        double& time = inventory.entries.back().last.started;
        if (time == 0) time = file.changed;
      }
    }
  }
  return inventory;
}

int forget_entries(const Store& store, const std::string& id_or_program) {
  const StoreFolder& folder = store.own();
  const std::string named = as_file_name(Store::Path(id_or_program).filename().native());
  int dropped = 0;
  for (const auto& [journal_name, programs] : folders_by_journal(folder)) {
    std::set<std::string> names;
    for (const Store::Path& program : programs) {
      const bool is_named = Store::program_of(program) == named;
      const std::size_t before = names.size();
      for (const Store::Path& name : Store::files_in(folder, program, Store::kEntry)) {
        if (is_named || entry_id(name) == id_or_program) folder.remove(*names.insert(name).first);
      }
      if (names.size() == before) continue;
      for (const Store::Path& mark : Store::files_in(folder, program, Store::kMark))
        folder.remove(mark);
      folder.remove(program);
    }
    if (names.empty()) continue;
    Journal journal(store, Store::program_of(programs[0]), false);
    auto runs = journal.read(folder).runs();
    std::erase_if(runs, [&](const RunRecord& run) {
      return names.contains(run.entry) || as_file_name(run.program) == named;
    });
    journal.replace(runs);
    dropped += length(names);
  }
  return dropped;
}

}  // namespace georank
