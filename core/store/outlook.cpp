#include "core/store/outlook.hpp"

#include <algorithm>

namespace georank {
namespace {

/// A job may have the pattern of any of this many of the latest jobs that are most like it.
constexpr int kJobsInView = 8;
/// More patterns than this among them are taken for traffic that does not repeat.
constexpr int kMostPatterns = 4;

enum class Likeness { kSame, kNeverMattered, kSeldomMattered, kUnlike };

Likeness likeness_of(const std::vector<Change>& changes, const Trust& trust) {
  Likeness likeness = Likeness::kSame;
  for (const Change& change : changes) {
    if (!trust.allows(change)) return Likeness::kUnlike;
    if (trust.was_ever_blamed(change)) {
      likeness = Likeness::kSeldomMattered;
    } else if (change.kind != Change::Kind::kNewFile) {
      likeness = std::max(likeness, Likeness::kNeverMattered);
    }
  }
  return likeness;
}

/// Whether like jobs have differed in their traffic, and the latest had some that was new.
bool does_not_repeat(const History& history, const std::vector<std::string>& entries) {
  const KnownEntry& latest = *history.find(entries[0]);
  const auto is_other = [&](const std::string& name) {
    return !latest.has_traffic_like(*history.find(name));
  };
  const auto showed_it = [&](const PastJob& job) {
    return job.shows_pattern && latest.has_traffic_like(history.entry_of(job));
  };
  return length(entries) > kMostPatterns || (std::ranges::any_of(entries, is_other) &&
                                             std::ranges::count_if(history.jobs, showed_it) < 2);
}

std::optional<Stop> find_stop(const History& history, const Outlook& outlook) {
  for (const std::string& name : outlook.entries) {
    if (const EntryHead& head = history.find(name)->head; !head.obstacle().empty())
      return head.stop;
  }
  if (auto stop = history.jobs[outlook.latest].pause.stop()) return stop;
  if (does_not_repeat(history, outlook.entries)) return Stop{Stop::Cause::kNoRepeat};
  return std::nullopt;
}

}  // namespace

Outlook foresee(const History& history, const JobHints& hints, int ranks) {
  const Trust trust = history.trust();
  std::vector<Likeness> likeness;
  Likeness best = Likeness::kUnlike;
  for (const PastJob& job : history.jobs) {
    likeness.push_back(history.entry_of(job).head.sample.ranks == ranks
                           ? likeness_of(changes_between(job.hints, hints), trust)
                           : Likeness::kUnlike);
    if (job.shows_pattern) best = std::min(best, likeness.back());
  }
  Outlook outlook;
  if (best == Likeness::kUnlike) return outlook;
  const auto is_in_view = [&](const PastJob& job) {
    return std::ranges::count(outlook.entries, job.entry) > 0;
  };
  for (int i = length(history.jobs) - 1, seen = 0; i >= 0 && seen < kJobsInView; --i) {
    const PastJob& job = history.jobs[i];
    if (!job.shows_pattern || likeness[i] != best) continue;
    ++seen;
    if (!is_in_view(job)) outlook.entries.push_back(job.entry);
  }
  for (int i = 0; i < length(history.jobs); ++i) {
    if (likeness[i] <= best || is_in_view(history.jobs[i])) outlook.latest = i;
  }
  outlook.stop = find_stop(history, outlook);
  return outlook;
}

bool is_same_job(const JobHints& earlier, const JobHints& job) {
  return likeness_of(changes_between(earlier, job), {}) == Likeness::kSame;
}

Lesson lesson_of(const History& history, const JobHints& hints, const KnownEntry& entry) {
  const Trust trust = history.trust();
  const auto remoteness = [&](const std::vector<Change>& changes) {
    return std::pair(
        std::ranges::count_if(changes, [&](const Change& change) { return !trust.allows(change); }),
        changes.size());
  };
  std::optional<std::vector<Change>> from_alike;
  std::optional<std::vector<Change>> from_unlike;
  for (const PastJob& job : history.jobs) {
    const KnownEntry& other = history.entry_of(job);
    if (!job.shows_pattern || !other.traffic ||
        other.head.sample.ranks != entry.head.sample.ranks) {
      continue;
    }
    auto& nearest = entry.has_traffic_like(other) ? from_alike : from_unlike;
    auto changes = changes_between(job.hints, hints);
    if (!nearest || remoteness(changes) <= remoteness(*nearest)) nearest = std::move(changes);
  }
  return trust.lesson(
      from_alike.value_or(std::vector<Change>{}), from_unlike.value_or(std::vector<Change>{}),
      from_alike && from_unlike && remoteness(*from_alike) < remoteness(*from_unlike));
}

}  // namespace georank
