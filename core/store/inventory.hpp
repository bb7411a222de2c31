#pragma once

#include "core/store/store.hpp"
#include "core/store/store_entry.hpp"

/// What `georank store` does with a store's files.
namespace georank {

struct ListedEntry {
  Store::Path name;
  /// With the counts of all of its runs, and the stop that its latest job would meet now.
  EntryHead head;
  /// Of its latest run, in seconds since 1970.
  double time = 0;
};

struct Inventory {
  std::vector<ListedEntry> entries;
  /// Why other files are unusable.
  std::vector<std::string> faults;
};

Inventory take_inventory(const StoreFolder& folder);

/// Drops the entry that has this id, or else all entries of the program of this name, damaged ones
/// too. Returns their number.
int forget_entries(const Store& store, const std::string& id_or_program);

}  // namespace georank
