#include "core/store/earlier_releases.hpp"

#include <climits>
#include <map>

#include "core/base/names.hpp"
#include "core/store/record_json.hpp"

namespace georank {
namespace {

constexpr const char* kHistoryFormat = "georank-store-history";
constexpr int kMostStoredJobs = 1000;

/// A job's `pause` holds its losses in a row, its pauses in a row, the runs that are left of this
/// one, and the cause. A job had a setback if it began a pause, or was a first loss.
std::optional<Hold::Cause> setback_in(const Json& pause, bool was_placed) {
  const auto cause = static_cast<Hold::Cause>(bounded(pause.at(3), 0, 2));
  const int left = bounded(pause.at(2), 0, 1 << 20);
  const int whole = (cause == Hold::Cause::kMoreTraffic ? 2 : 8) << bounded(pause.at(1), 0, 10);
  if (left > 0) return left >= whole ? std::optional(cause) : std::nullopt;
  const bool has_lost = was_placed && bounded(pause.at(0), 0, 10) > 0;
  return has_lost ? std::optional(Hold::Cause::kMoreTraffic) : std::nullopt;
}

std::vector<RunRecord> records_of_history(const Json& json) {
  if (std::max(json.at("entries").size(), json.at("jobs").size()) > kMostStoredJobs) {
    reject("it has too many jobs");
  }
  std::map<std::string, RunRecord> heads;
  for (const Json& entry : json["entries"]) {
    RunRecord head = head_from_json(entry);
    read_sketches(entry, "name", head);
    heads[head.entry] = head;
  }
  std::vector<RunRecord> runs;
  for (const Json& job : json["jobs"]) {
    const auto head = heads.find(job.at("entry").get<std::string>());
    if (head == heads.end()) reject("a job's entry is missing");
    RunRecord run = head->second;
    run.id = job.at("id").get<std::uint64_t>();
    if (run.id == 0) run.id = stable_hash(run.entry);
    run.started = bounded_amount(job.at("time"));
    run.written = std::max(run.started, runs.empty() ? 1 : runs.back().written + 1e-3);
    run.hints = job_hints_from_json(job.at("hints"));
    run.lesson = lesson_from_json(job);
    job.at("shows_pattern").get_to(run.shows_pattern);
    const Counts own = counts_from_json(job);
    if (own.runs > 0) run.was_placed = own.placed > 0;
    run.setback = setback_in(job.at("pause"), run.was_placed);
    // The entry's own counts are those of all runs before the history's.
    run.has_totals = head->second.counts.runs > 0;
    run.counts = own + std::exchange(head->second.counts, {});
    runs.push_back(std::move(run));
  }
  return runs;
}

}  // namespace

std::vector<RunRecord> read_history(const TextFile& file) {
  check_is_not_newer(file, kHistoryFormat, 1);
  return read_stored(file, kHistoryFormat, 1, records_of_history);
}

RunRecord read_run_mark(const TextFile& file) {
  return read_stored(file, "georank-store-run", 1, [&](const Json& json) {
    RunRecord run{.id = stable_hash(file.text), .process = bounded(json.at("process"), 1, INT_MAX)};
    json.at("host").get_to(run.host);
    run.written = run.started = bounded_amount(json.at("started"));
    run.deadline = bounded_amount(json.at("deadline"));
    run.seconds.run = std::min(bounded_amount(json.at("lived")), 1e9);
    run.was_placed = !json.at("trial").get<bool>();
    return run;
  });
}

std::vector<RunRecord> adopt_entry(RunRecord head, const RunRecord& job) {
  head.hints = job.hints;
  std::vector<RunRecord> runs{head};
  // An entry named this cause only after two such runs.
  if (head.setback == Hold::Cause::kMoreTraffic) {
    ++head.id, ++head.written;
    runs.push_back(head);
  }
  return runs;
}

}  // namespace georank
