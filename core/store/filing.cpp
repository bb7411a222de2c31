#include "core/store/filing.hpp"

#include <algorithm>

#include "core/store/outlook.hpp"

namespace georank {
namespace {

/// Snapshots come at doubling times, so the last one of an equally long run is at least this old.
constexpr double kLeastSnapshotAge = 0.45;

/// Drops the entries that have no job, and adds their counts to `counts`.
std::vector<std::string> drop_empty_entries(History& history, RunCounts& counts) {
  std::vector<std::string> names;
  std::erase_if(history.entries, [&](const KnownEntry& entry) {
    if (std::ranges::count(history.jobs, entry.name, &PastJob::entry) > 0) return false;
    names.push_back(entry.name);
    counts += entry.head.counts;
    return true;
  });
  return names;
}

/// Whether the entry says less of a job than its new run does, so that a difference between them
/// is no sign of traffic that does not repeat.
bool gives_way(const KnownEntry& entry, const KnownEntry& shown) {
  return !entry.traffic || entry.head.obstacle() != shown.head.obstacle() ||
         (!entry.head.last.is_complete &&
          (shown.head.last.is_complete || !says_as_much(entry.head.last, shown.head.last)));
}

const KnownEntry* find_alike(const History& history, const JobHints& hints,
                             const KnownEntry& shown) {
  const KnownEntry* nearest = nullptr;
  double least = 1;
  for (const PastJob& job : history.jobs) {
    const KnownEntry* const entry = history.find(job.entry);
    if (entry == nullptr || entry == nearest || !entry->traffic || !shown.traffic ||
        entry->head.sample.ranks != shown.head.sample.ranks ||
        entry->head.obstacle() != shown.head.obstacle() || !entry->has_traffic_like(shown)) {
      continue;
    }
    // Between runs of one job, other burdens are noise.
    if (!entry->burdens.is_like(shown.burdens) && !is_same_job(job.hints, hints)) continue;
    if (const double distance = entry->traffic->distance(*shown.traffic); distance <= least) {
      least = distance;
      nearest = entry;
    }
  }
  return nearest;
}

Pause pause_before(const History& history, const PastJob& job) {
  int latest = foresee(history, job.hints, history.entry_of(job).head.sample.ranks).latest;
  for (int i = latest + 1; i < length(history.jobs); ++i) {
    if (history.jobs[i].entry == job.entry) latest = i;
  }
  return latest >= 0 ? history.jobs[latest].pause : Pause{};
}

void append_job(History& history, PastJob job, const RunOutcome& outcome,
                std::optional<Stop::Cause> setback) {
  job.pause = pause_before(history, job);
  job.pause.note_run(outcome, setback);
  job.counts = {1, outcome.was_placed ? 1 : 0};
  if (outcome.was_placed && !outcome.follows_placement) {
    job.counts.bytes_saved = outcome.off_node_before - outcome.off_node_after;
    job.counts.timed = outcome.seconds_saved ? 1 : 0;
    job.counts.seconds_saved = outcome.seconds_saved.value_or(0);
  }
  std::ranges::find(history.entries, job.entry, &KnownEntry::name)->is_own = true;
  history.jobs.push_back(std::move(job));
  history.trim();
}

}  // namespace

bool says_as_much(const RunOutcome& outcome, const RunOutcome& earlier) {
  return outcome.is_complete || outcome.run_seconds >= kLeastSnapshotAge * earlier.run_seconds;
}

std::vector<std::string> withdraw(History& history, std::uint64_t id) {
  if (std::erase_if(history.jobs, [&](const PastJob& job) { return job.id == id; }) == 0) return {};
  RunCounts none;
  return drop_empty_entries(history, none);
}

Filing file_job(History& history, PastJob job, KnownEntry shown, std::optional<Stop::Cause> setback,
                const std::function<std::string()>& new_name) {
  const RunOutcome outcome = shown.head.last;
  // Earlier runs of this very job follow it to its new entry.
  std::vector<PastJob*> followers;
  for (PastJob& earlier : history.jobs) {
    const KnownEntry& entry = history.entry_of(earlier);
    if (entry.head.sample.ranks == shown.head.sample.ranks && gives_way(entry, shown) &&
        is_same_job(earlier.hints, job.hints)) {
      followers.push_back(&earlier);
    }
  }
  for (PastJob* const earlier : followers) earlier->entry.clear();
  Filing filing{"", drop_empty_entries(history, shown.head.counts)};

  const KnownEntry* const alike = find_alike(history, job.hints, shown);
  shown.name = filing.name = job.entry = alike != nullptr ? alike->name : new_name();
  if (alike != nullptr) {
    shown.head.counts += alike->head.counts;
    if (outcome.was_placed) shown.head.unplaced_seconds = alike->head.unplaced_seconds;
  }
  history.put(shown);
  for (PastJob* const earlier : followers) {
    earlier->entry = shown.name;
    earlier->shows_pattern = false;
  }
  job.lesson = lesson_of(history, job.hints, shown);
  append_job(history, std::move(job), outcome, setback);
  return filing;
}

void count_job(History& history, PastJob job, const RunOutcome& outcome,
               std::optional<Stop::Cause> setback) {
  job.shows_pattern = false;
  append_job(history, std::move(job), outcome, setback);
}

}  // namespace georank
