#include "core/store/journal.hpp"

#include <unistd.h>

#include <chrono>
#include <cstdlib>

#include "core/base/dates.hpp"
#include "core/base/names.hpp"
#include "core/io/kernel_file.hpp"
#include "core/machine/discovery.hpp"
#include "core/store/earlier_releases.hpp"
#include "core/store/record_json.hpp"

namespace georank {
namespace {

constexpr const char* kJournalFormat = "georank-store-journal";
constexpr int kJournalVersion = 1;

/// Each file costs every job a few calls of the file server.
constexpr int kMostFiles = 8;
/// A file can go while it is being listed, once another has taken over its records.
constexpr int kMostListings = 4;

/// A living run may be silent for this long past the time of its next snapshot.
constexpr double kPatience = 30;

std::uint64_t new_id() {
  return stable_hash(concat(own_host_name(), ' ', getpid(), ' ',
                            std::chrono::system_clock::now().time_since_epoch().count()));
}

std::string format_records(std::span<const RunRecord> runs) {
  Json json{
      {"format", kJournalFormat}, {"format_version", kJournalVersion}, {"runs", Json::array()}};
  for (const RunRecord& run : runs) json["runs"].push_back(record_to_json(run));
  return to_text(json, -1);
}

}  // namespace

std::vector<RunRecord> read_journal_file(const TextFile& file) {
  check_is_not_newer(file, kJournalFormat, kJournalVersion);
  return read_stored(file, kJournalFormat, kJournalVersion, [](const Json& json) {
    std::vector<RunRecord> runs;
    for (const Json& run : json.at("runs")) runs.push_back(record_from_json(run));
    return runs;
  });
}

RunRecord record_of_this_process() {
  const char* const end = std::getenv("SLURM_JOB_END_TIME");
  return {.id = new_id(),
          .started = time_now(),
          .host = own_host_name(),
          .process = getpid(),
          .process_start = status_of_process(getpid()).start,
          .deadline = to_number(end != nullptr ? end : "").value_or(0)};
}

void check_life(RunRecord& run) {
  if (run.ending != RunRecord::Ending::kRunning) return;
  const double overdue =
      run.started + std::max<double>(2 * run.seconds.run, kFirstSnapshotSeconds) + kPatience;
  if (run.host == own_host_name()) {
    const ProcessStatus status = status_of_process(run.process);
    if (status.is_alive && (run.process_start == 0 || run.process_start == status.start)) return;
  } else if (time_now() <= overdue) {
    return;
  }
  const bool may_have_met_limit = run.deadline > 0 && run.deadline <= overdue;
  run.ending = may_have_met_limit ? RunRecord::Ending::kTimeLimit : RunRecord::Ending::kDied;
}

Journal::Journal(Store store, const std::string& program, bool is_writable)
    : store_(std::move(store)), program_(program), is_writable_(is_writable) {}

void Journal::read_into(const StoreFolder& folder, std::vector<RunRecord>& runs) {
  const bool is_own = &folder == &store_.own();
  if (is_own) {
    read_files_.clear();
    entries_named_.clear();
    has_stray_file_ = false;
  }
  // Returns false if the file is absent.
  const auto take = [&](const Store::Path& name, const auto& parse) {
    bool is_there = true;
    auto found = faults_.try_to_read(folder, name, is_own && is_writable_, [&] {
      auto& known = parsed_[folder.path() / name];
      if (known) return known;
      const auto file = folder.read(name);
      is_there = file.has_value();
      auto records = file ? std::optional(parse(*file)) : std::nullopt;
      // Only the file of an earlier release can change.
      if (name.extension() != Store::kHistory) known = records;
      return records;
    });
    if (is_own && is_there && !faults_.is_off_limits(folder, name)) {
      read_files_.push_back(name);
      has_stray_file_ = has_stray_file_ || !found || name.extension() == Store::kHistory;
    }
    for (RunRecord& run : found.value_or(std::vector<RunRecord>{})) {
      run.is_own = is_own;
      if (is_own) latest_ = std::max(latest_, run.written);
      if (is_own && run.shows_pattern) entries_named_.insert(run.entry);
      check_life(run);
      runs.push_back(std::move(run));
    }
    return is_there;
  };
  take(Store::history_name(program_), read_history);
  const Store::Path journal = Store::journal_name(program_);
  std::set<std::string> seen;
  for (int listing = 0, lost = 1; listing < kMostListings && std::exchange(lost, 0) > 0;
       ++listing) {
    for (const std::string& name : folder.names_in(journal)) {
      if (!name.ends_with(".json") || !seen.insert(name).second) continue;
      lost += take(journal / name, read_journal_file) ? 0 : 1;
    }
  }
}

History Journal::read() {
  std::vector<RunRecord> runs;
  for (const StoreFolder& folder : store_.folders()) read_into(folder, runs);
  return History(std::move(runs));
}

History Journal::read(const StoreFolder& folder) {
  std::vector<RunRecord> runs;
  read_into(folder.path() == store_.own().path() ? store_.own() : folder, runs);
  for (RunRecord& run : runs) run.is_own = true;
  return History(std::move(runs));
}

Store::Path Journal::write_file(const std::string& text) {
  Store::Path name = Store::journal_name(program_) / (hexadecimal(new_id()) + ".json");
  store_.own().write(name, text);
  return name;
}

double Journal::write(RunRecord& run) {
  // The clocks of a cluster's hosts differ.
  latest_ = run.written = std::max(time_now(), latest_ + 1e-3);
  const std::string text = format_records({&run, 1});
  const Store::Path last = std::exchange(own_file_, write_file(text));
  parsed_[store_.own().path() / own_file_] = std::vector{run};
  if (std::exchange(own_id_, run.id) == run.id) store_.own().remove(last);
  return static_cast<double>(text.size());
}

void Journal::add(const std::vector<RunRecord>& runs) { write_file(format_records(runs)); }

void Journal::replace(const std::vector<RunRecord>& runs) {
  if (!runs.empty()) add(runs);
  for (const Store::Path& name : std::exchange(read_files_, {})) store_.own().remove(name);
  if (runs.empty()) store_.own().remove(Store::journal_name(program_));
}

bool Journal::is_untidy() const { return has_stray_file_ || length(read_files_) > kMostFiles; }

}  // namespace georank
