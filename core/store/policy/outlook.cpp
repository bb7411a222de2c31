#include "core/store/policy/outlook.hpp"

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

bool does_not_repeat(const History& history, const Runs& entries) {
  const RunRecord& latest = *entries[0];
  const auto is_other = [&](const RunRecord* entry) { return !latest.has_traffic_like(*entry); };
  const auto showed_it = [&](const RunRecord& run) {
    return run.shows_pattern && latest.has_traffic_like(run);
  };
  return length(entries) > kMostPatterns || (std::ranges::any_of(entries, is_other) &&
                                             std::ranges::count_if(history.runs(), showed_it) < 2);
}

}  // namespace

Outlook foresee(const History& history, const RunRecord& job) {
  const std::vector<RunRecord>& runs = history.runs();
  std::vector<Likeness> likeness;
  Likeness best = Likeness::kUnlike;
  for (const RunRecord& run : runs) {
    likeness.push_back(run.ranks() == job.ranks()
                           ? likeness_of(changes_between(run.hints, job.hints), history.trust())
                           : Likeness::kUnlike);
    if (run.shows_pattern) best = std::min(best, likeness.back());
  }
  Outlook outlook;
  const auto is_in_view = [&](const RunRecord& run) {
    return std::ranges::count(outlook.entries, run.entry, &RunRecord::entry) > 0;
  };
  for (int i = length(runs) - 1, seen = 0; i >= 0 && best != Likeness::kUnlike; --i) {
    if (!runs[i].shows_pattern || likeness[i] != best) continue;
    // A pattern that nothing foretold, and that a move has harmed, may come again at any time.
    const bool was_harmed = best == Likeness::kSame && runs[i].setback && runs[i].was_placed;
    if ((++seen <= kJobsInView || was_harmed) && !is_in_view(runs[i])) {
      outlook.entries.push_back(history.find(runs[i].entry));
    }
  }
  outlook.does_not_repeat = !outlook.entries.empty() && does_not_repeat(history, outlook.entries);
  for (int i = 0; i < length(runs); ++i) {
    const bool is_copy = job.hints.code != 0 && runs[i].hints.code == job.hints.code;
    if (runs[i].trial && (runs[i].program == job.program || is_copy))
      outlook.trials.push_back(&runs[i]);
    if (likeness[i] <= std::min(best, Likeness::kSeldomMattered) || is_in_view(runs[i])) {
      outlook.runs.push_back(&runs[i]);
    }
  }
  return outlook;
}

Lesson lesson_of(const History& history, const RunRecord& run) {
  const Trust& trust = history.trust();
  const auto remoteness = [&](const std::vector<Change>& changes) {
    return std::pair(
        std::ranges::count_if(changes, [&](const Change& change) { return !trust.allows(change); }),
        changes.size());
  };
  std::optional<std::vector<Change>> from_alike;
  std::optional<std::vector<Change>> from_unlike;
  for (const RunRecord& other : history.runs()) {
    if (other.id == run.id || !other.shows_pattern || !other.traffic ||
        other.ranks() != run.ranks()) {
      continue;
    }
    auto& nearest = run.has_traffic_like(*history.find(other.entry)) ? from_alike : from_unlike;
    auto changes = changes_between(other.hints, run.hints);
    if (!nearest || remoteness(changes) <= remoteness(*nearest)) nearest = std::move(changes);
  }
  return trust.lesson(
      from_alike.value_or(std::vector<Change>{}), from_unlike.value_or(std::vector<Change>{}),
      from_alike && from_unlike && remoteness(*from_alike) < remoteness(*from_unlike));
}

}  // namespace georank
