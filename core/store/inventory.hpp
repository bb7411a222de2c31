#pragma once

#include "core/store/policy/next_order.hpp"
#include "core/store/store.hpp"

/// What `georank store` does with a store's files.
namespace georank {

struct ListedEntry {
  /// The latest run that tells what the entry gains, with the counts of all of its runs.
  RunRecord last;
  /// What its latest job would get now.
  NextOrder order;
};

struct Inventory {
  std::vector<ListedEntry> entries;
  /// Why other files are unusable.
  std::vector<std::string> faults;
};

Inventory take_inventory(const Store& store, const StoreFolder& folder);

/// Drops the entry that has this id, or else all entries of the program of this name, damaged ones
/// too. Returns their number.
int forget_entries(const Store& store, const std::string& id_or_program);

}  // namespace georank
