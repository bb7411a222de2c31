#include "core/store/guesses.hpp"

#include <algorithm>

#include "core/base/log.hpp"
#include "core/store/store_entry.hpp"

namespace georank {
namespace {

/// A run without a grid that sent less than this never got to its work, as after an error in its
/// input. It says nothing against a rule.
constexpr double kLeastBytesOfRank = 10'000;

constexpr int kMostSamples = 16;
/// Each entry that is in no history costs a call.
constexpr int kMostEntriesRead = 8;

struct Witness {
  std::string entry;
  RunRecord head;
  /// Its job differed from this one only in the digits of arguments, and in ways that are trusted.
  bool has_same_input = true;
};

/// The latest first, and one for each entry.
std::vector<Witness> witnesses_in(const History& history, const JobHints& hints) {
  const Trust& trust = history.trust();
  std::vector<Witness> witnesses;
  for (auto job = history.runs().rbegin(); job != history.runs().rend(); ++job) {
    auto changes = changes_between(job->hints, hints);
    std::erase_if(changes, [&](const Change& change) {
      return change.kind == Change::Kind::kDigits || trust.allows(change);
    });
    if (!job->shows_pattern ||
        std::ranges::count(changes, Change::Kind::kProgram, &Change::kind) > 0) {
      continue;
    }
    const auto known = std::ranges::find(witnesses, job->entry, &Witness::entry);
    if (known == witnesses.end()) {
      witnesses.push_back({job->entry, *history.find(job->entry), changes.empty()});
    } else if (changes.empty()) {
      known->has_same_input = true;
    }
  }
  return witnesses;
}

/// Such are the entries of a release that kept no history. They are taken from all over the list,
/// which is in the order of their sizes.
void add_entries_without_history(const StoreFolder& folder, const History& history,
                                 const Command& command, std::vector<Witness>& witnesses) {
  auto names = Store::files_in(folder, Store::program_folder(command), Store::kEntry);
  std::erase_if(names,
                [&](const Store::Path& name) { return history.find(name.native()) != nullptr; });
  const int count = std::min(length(names), kMostEntriesRead);
  for (int i = 0; i < count; ++i) {
    const Store::Path& name = names[i * names.size() / count];
    try {
      if (auto head = read_entry_head(folder, name)) witnesses.push_back({name, std::move(*head)});
    } catch (const InputError& error) {
      log::debug(error.what());
    }
  }
}

/// Losses and deaths are of one size and one input, but these causes are of the program.
bool forbids_moves(const Witness& witness) {
  return !witness.head.obstacle.empty() || witness.head.setback == Hold::Cause::kFollowsPlacement;
}

}  // namespace

std::vector<EntryGuess> guess_from_entries(const Store& store, const History& history,
                                           const Command& command, const RunRecord& job) {
  const int ranks = job.ranks();
  auto witnesses = witnesses_in(history, job.hints);
  for (const StoreFolder& folder : store.folders()) {
    add_entries_without_history(folder, history, command, witnesses);
  }
  std::vector<std::vector<int>> grids_of_this_size;
  std::erase_if(witnesses, [&](const Witness& witness) {
    const GridSample& sample = witness.head.sample;
    if (sample.ranks == ranks && history.find(witness.entry) != nullptr) {
      grids_of_this_size.push_back(sample.extents);
    }
    return sample.extents.empty() && witness.head.volume < kLeastBytesOfRank * sample.ranks &&
           !forbids_moves(witness);
  });
  const bool has_same_input = std::ranges::any_of(witnesses, &Witness::has_same_input);
  std::erase_if(witnesses,
                [&](const Witness& witness) { return has_same_input && !witness.has_same_input; });
  if (std::ranges::any_of(witnesses, forbids_moves)) return {};

  std::vector<GridSample> samples;
  for (const Witness& witness : witnesses) {
    if (length(samples) < kMostSamples) samples.push_back(witness.head.sample);
  }
  std::vector<EntryGuess> guesses;
  for (const GridGuess& grid : guess_grids(samples, ranks, command, has_same_input)) {
    // At a size that was seen, the job differs in a way that is not trusted. Only arguments that
    // name another grid can tell what that way is.
    if (!grids_of_this_size.empty() && (grid.rule != GridRule::kArguments ||
                                        std::ranges::count(grids_of_this_size, grid.extents) > 0)) {
      return {};
    }
    guesses.push_back({witnesses[grid.model].entry, grid});
  }
  return guesses;
}

}  // namespace georank
