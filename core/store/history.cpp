#include "core/store/history.hpp"

#include <algorithm>
#include <map>

namespace georank {
namespace {

/// Each job reads its program's history twice, so this keeps that to a few milliseconds.
constexpr int kMostJobs = 200;

}  // namespace

const KnownEntry* History::find(std::string_view name) const {
  const auto found = std::ranges::find(entries, name, &KnownEntry::name);
  return found != entries.end() ? &*found : nullptr;
}

Trust History::trust() const {
  Trust trust;
  for (const PastJob& job : jobs) trust.add(job.lesson);
  return trust;
}

RunCounts History::counts_of(const KnownEntry& entry) const {
  RunCounts counts = entry.head.counts;
  for (const PastJob& job : jobs) {
    if (job.is_own && job.entry == entry.name) counts += job.counts;
  }
  return counts;
}

void History::put(KnownEntry entry) {
  std::erase_if(entries, [&](const KnownEntry& other) { return other.name == entry.name; });
  entries.push_back(std::move(entry));
}

void History::forget(const std::string& name) {
  std::erase_if(jobs, [&](const PastJob& job) { return job.entry == name; });
  std::erase_if(entries, [&](const KnownEntry& entry) { return entry.name == name; });
}

void History::adopt(const std::string& name, const EntryHead& head, const JobHints& hints) {
  PastJob job{0, 0, hints, name};
  if (head.stop && head.stop->cause < Stop::Cause::kObstacle) job.pause.begin(head.stop->cause);
  entries.push_back({name, head});
  jobs.insert(jobs.begin(), std::move(job));
}

void History::add_read_only(History other) {
  for (KnownEntry& entry : other.entries) {
    entry.is_own = false;
    entry.head.counts = {};
    if (find(entry.name) == nullptr) entries.push_back(std::move(entry));
  }
  for (PastJob& job : other.jobs) job.is_own = false;
  jobs.insert(jobs.begin(), other.jobs.begin(), other.jobs.end());
}

void History::trim() {
  while (std::ranges::count_if(jobs, &PastJob::is_own) > kMostJobs) {
    std::map<std::string_view, int> jobs_of_entry;
    for (const PastJob& job : jobs) jobs_of_entry[job.entry] += job.is_own ? 1 : 0;
    const auto dropped = std::ranges::max_element(jobs, {}, [&](const PastJob& job) {
      // An entry is found only through a job that showed its pattern.
      return std::tuple(job.is_own, jobs_of_entry[job.entry],
                        !job.shows_pattern && &job != &jobs.back());
    });
    const std::string name = dropped->entry;
    std::ranges::find(entries, name, &KnownEntry::name)->head.counts += dropped->counts;
    jobs.erase(dropped);
    if (std::ranges::count(jobs, name, &PastJob::entry) == 0) forget(name);
  }
}

}  // namespace georank
