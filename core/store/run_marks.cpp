#include "core/store/run_marks.hpp"

#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <ctime>

#include "core/base/log.hpp"
#include "core/base/names.hpp"
#include "core/io/json.hpp"
#include "core/io/kernel_file.hpp"
#include "core/machine/discovery.hpp"
#include "core/store/keeper.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

constexpr const char* kMarkFormat = "georank-store-run";
constexpr int kMarkVersion = 1;

/// A living run may be silent for this long past the time of its next snapshot.
constexpr double kPatience = 30;

/// A run has died much sooner than another if its last sign of life is within this share of that
/// one's.
constexpr double kEarlyShare = 0.25;

/// Like jobs share an entry, and hundreds of them may be running.
constexpr std::size_t kMostMarksRead = 8;

template <class Value, class Field>
void mark_fields(Value& mark, const Field& field) {
  field("host", mark.host);
  field("process", mark.process);
  field("started", mark.started);
  field("deadline", mark.deadline);
  field("lived", mark.lived);
  field("trial", mark.is_trial);
}

double next_snapshot(const RunMark& mark) {
  return mark.started + std::max<double>(2 * mark.lived, kFirstSnapshotSeconds);
}

std::optional<RunMark> try_to_read(const Store& store, const fs::path& name) {
  try {
    if (const auto file = store.own().read(name)) return read_run_mark(*file);
  } catch (const std::exception& error) {
    log::debug(error.what());
  }
  return std::nullopt;
}

void remove_all_of(const Store& store, const std::vector<fs::path>& names) {
  try {
    for (const fs::path& name : names) store.own().remove(name);
  } catch (const FileGuard::Stalled& error) {
    log::debug(error.what());
  }
}

}  // namespace

RunMark RunMark::of_this_run(bool is_trial) {
  const char* const end = std::getenv("SLURM_JOB_END_TIME");
  return {own_host_name(),
          getpid(),
          static_cast<double>(std::time(nullptr)),
          to_number(end != nullptr ? end : "").value_or(0),
          0,
          is_trial};
}

bool RunMark::is_over() const {
  if (host == own_host_name() && !status_of_process(process).is_alive) return true;
  return static_cast<double>(std::time(nullptr)) > next_snapshot(*this) + kPatience;
}

bool RunMark::may_have_met_time_limit() const {
  return deadline > 0 && deadline <= next_snapshot(*this) + kPatience;
}

std::string format_run_mark(const RunMark& mark) {
  Json json{{"format", kMarkFormat}, {"format_version", kMarkVersion}};
  mark_fields(mark, field_writer(json));
  return to_text(json, -1);
}

RunMark read_run_mark(const TextFile& file) {
  return read_stored(file, kMarkFormat, kMarkVersion, [](const Json& json) {
    RunMark mark;
    bounded(json.at("process"), 1, INT_MAX);
    mark_fields(mark, field_reader(json));
    return mark;
  });
}

DeathWatch::DeathWatch(Store store, Store::Path entry, double unplaced_seconds)
    : store_(std::move(store)), entry_(std::move(entry)), unplaced_seconds_(unplaced_seconds) {
  auto marks = store_.marks_of(entry_);
  marks.resize(std::min(marks.size(), kMostMarksRead));
  for (const fs::path& path : marks) {
    const auto mark = try_to_read(store_, path);
    if (!mark || !mark->is_over()) continue;
    leftovers_.push_back(path);
    if (!is_early(mark->lived) || mark->may_have_met_time_limit()) continue;
    has_dead_trial_ = has_dead_trial_ || mark->is_trial;
    if (!mark->is_trial) deaths_.push_back({path, mark->lived});
  }
}

bool DeathWatch::is_early(double seconds) const {
  return seconds == 0 || seconds < kEarlyShare * unplaced_seconds_;
}

void DeathWatch::write_own() const {
  try {
    if (own_) store_.own().write(own_name_, format_run_mark(*own_));
  } catch (const std::exception& error) {
    log::debug(error.what());
  }
}

void DeathWatch::begin() {
  // The deaths stay until the trial is over, since a run that was only silent takes its mark back.
  if (calls_for_trial()) {
    leave_mark();
  } else {
    remove_all_of(store_, leftovers_);
  }
}

void DeathWatch::leave_mark() {
  const RunMark& mark = own_.emplace(RunMark::of_this_run(calls_for_trial()));
  own_name_ = Store::mark_name(entry_, stable_hash(format_run_mark(mark)));
  write_own();
}

void DeathWatch::note_life(double seconds, bool is_complete) {
  if (!own_) return;
  own_->lived = seconds;
  if (!is_complete && is_early(seconds)) return write_own();
  if (own_->is_trial) {
    blames_placement_ = std::ranges::any_of(deaths_, [this](const Death& death) {
      const auto mark = try_to_read(store_, death.path);
      return mark && mark->lived == death.lived;
    });
    remove_all_of(store_, leftovers_);
  }
  remove_all_of(store_, {own_name_});
  own_.reset();
}

}  // namespace georank
