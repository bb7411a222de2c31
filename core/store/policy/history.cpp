#include "core/store/policy/history.hpp"

#include <algorithm>

namespace georank {
namespace {

/// Each job reads its program's runs twice, so this keeps that to a few milliseconds.
constexpr int kMostRuns = 256;
/// No entry is cut below this many runs. Past that, the oldest entries go whole.
constexpr int kLeastRunsOfEntry = 32;

/// Snapshots come at doubling times, so the last one of an equally long run is at least this old.
constexpr double kLeastSnapshotAge = 0.45;

/// Whether an entry says less of a job than its new run does, so that a difference between them is
/// no sign of traffic that does not repeat.
bool gives_way(const RunRecord& entry, const RunRecord& run) {
  return entry.ranks() == run.ranks() &&
         (!entry.traffic || entry.obstacle != run.obstacle ||
          (!entry.is_complete() && (run.is_complete() || !says_as_much(entry, run))));
}

Counts add_up(const Counts& before, const RunRecord& run) {
  return run.has_totals ? run.counts : before + run.counts;
}

/// Drops the oldest run that the entry can do without, and hands its counts on to the next.
bool drop_a_run(std::vector<RunRecord>& runs, const std::string& entry, std::uint64_t shown_by) {
  Counts total;
  auto dropped = runs.end();
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    if (run->entry != entry) continue;
    total = add_up(total, *run);
    if (dropped != runs.end()) {
      run->counts = total;
      run->has_totals = true;
      runs.erase(dropped);
      return true;
    }
    if (!run->trial && run->id != shown_by) dropped = run;
  }
  return false;
}

}  // namespace

bool says_as_much(const RunRecord& run, const RunRecord& earlier) {
  return run.is_complete() || run.seconds.run >= kLeastSnapshotAge * earlier.seconds.run;
}

History::History(std::vector<RunRecord> records) : runs_(std::move(records)) {
  std::ranges::sort(runs_, std::greater(), [](const RunRecord& run) {
    return std::tuple(run.id, run.is_own, run.written, run.counts.runs);
  });
  const auto is_one_run = [](const RunRecord& a, const RunRecord& b) { return a.id == b.id; };
  runs_.erase(std::unique(runs_.begin(), runs_.end(), is_one_run), runs_.end());
  std::ranges::sort(
      runs_, {}, [](const RunRecord& run) { return std::tuple(run.is_own, run.written, run.id); });
  for (int place = 0; place < length(runs_); ++place) {
    if (runs_[place].shows_pattern) file(place);
    trust_.add(runs_[place].lesson);
  }
}

void History::file(int place) {
  const RunRecord& run = runs_[place];
  for (auto known = latest_of_entry_.begin(); known != latest_of_entry_.end();) {
    const auto& [entry, latest] = *known++;
    if (entry != run.entry && gives_way(runs_[latest], run))
      move_runs(std::string(entry), run, false);
  }
  // The later name is kept, since the earlier one's file may be what its run could not read.
  if (const RunRecord* const alike = find(run.entry) == nullptr ? find_alike(run) : nullptr) {
    move_runs(std::string(alike->entry), run, true);
  }
  latest_of_entry_[run.entry] = place;
}

/// Unless the entry `is_merged` whole, only the earlier runs of that very job follow it.
void History::move_runs(const std::string& from, const RunRecord& to, bool is_merged) {
  latest_of_entry_.erase(from);
  for (int place = 0; place < length(runs_); ++place) {
    RunRecord& run = runs_[place];
    const bool is_earlier = &run < &to;
    if (run.entry != from || (!is_earlier && run.shows_pattern)) continue;
    if (is_merged || (is_earlier && is_same_job(run.hints, to.hints))) {
      run.entry = to.entry;
      run.shows_pattern = run.shows_pattern && is_merged;
    } else if (run.shows_pattern) {
      latest_of_entry_[from] = place;
    }
  }
}

History History::with(RunRecord record) const {
  auto records = runs_;
  records.push_back(std::move(record));
  return History(std::move(records));
}

History History::without(const std::string& entry) const {
  auto records = runs_;
  // What a trial has found holds for the whole program.
  std::erase_if(records, [&](const RunRecord& run) { return run.entry == entry && !run.trial; });
  return History(std::move(records));
}

const RunRecord* History::find(const std::string& entry) const {
  const auto found = latest_of_entry_.find(entry);
  return found != latest_of_entry_.end() ? &runs_[found->second] : nullptr;
}

const RunRecord* History::find_alike(const RunRecord& run) const {
  const RunRecord* nearest = nullptr;
  double least = 1;
  for (const auto& [name, place] : latest_of_entry_) {
    const RunRecord& entry = runs_[place];
    if (!entry.traffic || !run.traffic || entry.ranks() != run.ranks() ||
        entry.obstacle != run.obstacle || !entry.traffic->is_like(*run.traffic)) {
      continue;
    }
    // Between runs of one job, other burdens are noise.
    if (!entry.burdens.is_like(run.burdens) && !is_same_job(entry.hints, run.hints)) continue;
    if (const double distance = entry.traffic->distance(*run.traffic); distance <= least) {
      least = distance;
      nearest = &entry;
    }
  }
  return nearest;
}

bool History::is_free_for(const std::string& entry, const RunRecord& run) const {
  return std::ranges::all_of(runs_, [&](const RunRecord& other) {
    return other.entry != entry || !other.shows_pattern ||
           (gives_way(other, run) && is_same_job(other.hints, run.hints));
  });
}

Counts History::counts_of(const std::string& entry) const {
  Counts counts;
  for (const RunRecord& run : runs_) {
    if (run.is_own && run.entry == entry) counts = add_up(counts, run);
  }
  return counts;
}

std::vector<RunRecord> History::trimmed() const {
  auto runs = runs_;
  std::erase_if(runs, [](const RunRecord& run) { return !run.is_own; });
  while (length(runs) > kMostRuns) {
    // For each entry, its number of runs and the place of its last.
    std::map<std::string, std::pair<int, int>> entries;
    for (int place = 0; place < length(runs); ++place) {
      auto& [count, last] = entries[runs[place].entry];
      count += runs[place].trial ? 0 : 1;
      last = place;
    }
    std::erase_if(entries, [](const auto& entry) { return entry.second.first == 0; });
    if (entries.empty()) break;
    const auto& [fullest, size] =
        *std::ranges::max_element(entries, {}, [](const auto& entry) { return entry.second; });
    const RunRecord* const shown = find(fullest);
    if (size.first > kLeastRunsOfEntry && drop_a_run(runs, fullest, shown ? shown->id : 0))
      continue;
    const std::string oldest = std::ranges::min_element(entries, {}, [](const auto& entry) {
                                 return entry.second.second;
                               })->first;
    std::erase_if(runs, [&](const RunRecord& run) { return run.entry == oldest && !run.trial; });
  }
  return runs;
}

}  // namespace georank
