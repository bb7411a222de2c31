#pragma once

#include "core/store/policy/history.hpp"
#include "core/store/store.hpp"

namespace georank {

struct EntryGuess {
  /// The entry whose stencil is to be used.
  std::string entry;
  GridGuess grid;
};

/// The grids that a job may have which is like no earlier one, the likeliest first. They come from
/// the entries of the jobs that are most like it, at any size.
std::vector<EntryGuess> guess_from_entries(const Store& store, const History& history,
                                           const Command& command, const RunRecord& job);

}  // namespace georank
