#include "core/store/store_keeper.hpp"

#include <algorithm>
#include <chrono>

#include "core/base/log.hpp"
#include "core/base/names.hpp"
#include "core/store/filing.hpp"
#include "core/store/guesses.hpp"
#include "core/store/outlook.hpp"

namespace georank {

StoreKeeper::StoreKeeper(Store store, Command command, Store::Path working_folder, int ranks,
                         bool is_writable)
    : store_(std::move(store)),
      command_(std::move(command)),
      working_folder_(std::move(working_folder)),
      ranks_(ranks),
      is_writable_(is_writable),
      own_name_(Store::entry_name(command_, working_folder_, ranks_)) {
  const RunMark run = RunMark::of_this_run(false);
  job_.time = run.started;
  job_.id = stable_hash(
      concat(format_run_mark(run), std::chrono::steady_clock::now().time_since_epoch().count()));
}

History StoreKeeper::load_history() {
  const Store::Path name = Store::history_name(command_.program);
  History history;
  for (const StoreFolder& folder : store_.folders()) {
    const bool is_own = &folder == &store_.own();
    const auto found = faults_.try_to_read(folder, name, is_own && is_writable_, [&] {
      const auto file = folder.read(name);
      return file ? std::optional(read_history(*file)) : std::nullopt;
    });
    if (found && is_own) history = *found;
    if (found && !is_own) history.add_read_only(*found);
  }
  if (adopted_ && history.find(own_name_) == nullptr)
    history.adopt(own_name_, *adopted_, job_.hints);
  for (const std::string& entry : lost_entries_) history.forget(entry);
  return history;
}

std::optional<Entry> StoreKeeper::load_entry(const std::string& name) {
  for (const StoreFolder& folder : store_.folders()) {
    auto entry = faults_.try_to_read(folder, name, &folder == &store_.own() && is_writable_,
                                     [&] { return read_entry(folder, name); });
    if (entry) return entry;
  }
  return std::nullopt;
}

std::vector<Profile> StoreKeeper::recall_entries(History& history) {
  const Outlook outlook = foresee(history, job_.hints, ranks_);
  if (outlook.entries.empty()) return {};
  std::vector<Profile> profiles;
  for (const std::string& name :
       std::span(outlook.entries).first(outlook.stop ? 1 : outlook.entries.size())) {
    auto entry = load_entry(name);
    if (!entry || entry->profile.ranks != ranks_) {
      lost_entries_.insert(name);
      history.forget(name);
      return recall_entries(history);
    }
    profiles.push_back(std::move(entry->profile));
  }
  expected_name_ = outlook.entries[0];
  expected_ = history.find(expected_name_)->head;
  expected_->stop = outlook.stop;
  // An earlier release that shares the store tells of an obstacle in the entry alone.
  for (const Profile& profile : profiles) {
    if (!profile.obstacle.empty()) expected_->stop = Stop{Stop::Cause::kObstacle, profile.obstacle};
  }
  if (profiles[0].is_complete) {
    launcher_seconds_ = profiles[0].seconds;
    launcher_wires_ = profiles[0].wires;
  }
  return expected_->stop ? std::vector<Profile>{} : profiles;
}

std::vector<Profile> StoreKeeper::guess(const History& history) {
  std::vector<Profile> profiles;
  std::optional<Entry> model;
  std::string model_name;
  for (const auto& [name, grid] :
       guess_from_entries(store_, history, command_, job_.hints, ranks_)) {
    if (std::exchange(model_name, name) != name) model = load_entry(name);
    if (model) profiles.push_back(carry_over(model->profile, grid));
  }
  return profiles;
}

std::vector<Profile> StoreKeeper::recall() {
  try {
    job_.hints = fingerprints_.emplace(command_, working_folder_, ranks_, store_.guard()).hints();
    History history = load_history();
    if (history.find(own_name_) == nullptr) {
      if (const auto own = load_entry(own_name_)) {
        history.adopt(own_name_, adopted_.emplace(own->head), job_.hints);
      }
    }
    std::vector<Profile> profiles = recall_entries(history);
    if (!expected_) profiles = guess(history);
    if (profiles.empty()) return {};
    // All guesses for one size share their marks.
    watch_.emplace(store_,
                   expected_ ? Store::Path(expected_name_) : Store::entry_name(command_, ranks_, 0),
                   expected_ ? expected_->unplaced_seconds : 0);
    return is_on_trial() ? std::vector<Profile>{} : profiles;
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "the store is left unused: ", "");
    return {};
  }
}

void StoreKeeper::begin() {
  if (watch_ && is_writable_) watch_->begin();
}

void StoreKeeper::note_move() {
  if (watch_ && is_writable_) watch_->leave_mark();
}

std::optional<Stop::Cause> StoreKeeper::setback_of(const RunOutcome& outcome) const {
  if (watch_ && watch_->blames_placement()) return Stop::Cause::kDeath;
  if (!has_settled(outcome)) return std::nullopt;
  if (outcome.follows_placement) return Stop::Cause::kFollowsPlacement;
  // A wrong guess is no fault of the entry's, which did not exist.
  if (outcome.is_loss && expected_) return Stop::Cause::kLosses;
  return std::nullopt;
}

bool StoreKeeper::has_settled(const RunOutcome& outcome) const {
  return outcome.is_steady || (outcome.is_complete && !has_failed_);
}

/// The start of a run says less than a longer run did, unless it shows the entry to be wrong. Nor
/// can it show that an obstacle is gone.
bool StoreKeeper::says_less_than_expected(const RunOutcome& outcome) const {
  if (!expected_ || outcome.is_complete) return false;
  if (!expected_->obstacle().empty() && expected_->last.is_complete) return true;
  return !outcome.is_loss && !says_as_much(outcome, expected_->last);
}

KnownEntry StoreKeeper::entry_for(const Profile& profile, const RunOutcome& outcome) const {
  EntryHead head{command_.program, GridSample::of(profile), profile.describe(), {}, outcome};
  const double earlier_seconds = expected_ ? expected_->unplaced_seconds : 0;
  head.unplaced_seconds = outcome.was_placed ? earlier_seconds : outcome.run_seconds;
  if (outcome.follows_placement) head.stop = Stop{Stop::Cause::kFollowsPlacement};
  if (!profile.obstacle.empty()) head.stop = Stop{Stop::Cause::kObstacle, profile.obstacle};
  return {"", head, Sketch::of_traffic(profile), Sketch::of_burdens(profile)};
}

std::string StoreKeeper::new_entry_name(const History& history) const {
  const bool is_free =
      history.find(own_name_) == nullptr && !faults_.is_off_limits(store_.own(), own_name_);
  return is_free ? own_name_ : Store::entry_name(command_, ranks_, job_.id).native();
}

double StoreKeeper::write_entry(const History& history, const std::string& name,
                                Profile profile) const {
  const KnownEntry& entry = *history.find(name);
  EntryHead head = entry.head;
  head.counts = history.counts_of(entry);
  if (!head.stop) head.stop = history.jobs.back().pause.stop();
  const RunOutcome& run = head.last;
  if (run.was_placed && run.is_complete && !run.does_other_work && name == expected_name_) {
    profile.seconds = launcher_seconds_;
    profile.wires = launcher_wires_;
  }
  std::string text = format_entry(head, profile);
  const auto bytes = static_cast<double>(text.size());
  store_.own().write(name, std::move(text));
  return bytes;
}

ProfileKeeper::Kept StoreKeeper::record(const Profile* profile, const RunOutcome& outcome) {
  History history = load_history();
  std::vector<std::string> gone = withdraw(history, job_.id);
  Kept kept;
  if (profile != nullptr) {
    const Filing filing = file_job(history, job_, entry_for(*profile, outcome), setback_of(outcome),
                                   [&] { return new_entry_name(history); });
    kept.bytes = write_entry(history, filing.name, *profile);
    gone.insert(gone.end(), filing.replaced.begin(), filing.replaced.end());
    std::erase(gone, filing.name);
    lost_entries_.erase(filing.name);
    adopted_.reset();
  } else if (history.find(expected_name_) != nullptr) {
    PastJob job = job_;
    job.entry = expected_name_;
    count_job(history, job, outcome, setback_of(outcome));
  } else if (!recorded_) {
    return kept;
  }
  const Store::Path name = Store::history_name(command_.program);
  if (!faults_.is_off_limits(store_.own(), name)) store_.own().write(name, format_history(history));
  for (const std::string& entry : gone) store_.own().remove(entry);

  const Outlook next = foresee(history, job_.hints, ranks_);
  kept.is_recorded = !next.entries.empty();
  kept.stop = next.stop;
  kept.has_rivals = next.entries.size() > 1;
  return kept;
}

ProfileKeeper::Kept StoreKeeper::keep(const Profile& profile, const RunOutcome& outcome) {
  if (watch_) watch_->note_life(outcome.run_seconds, outcome.is_complete);
  if (!is_writable_ || !fingerprints_) return {};
  const bool has_new_obstacle =
      !profile.obstacle.empty() && (!expected_ || expected_->obstacle().empty());
  const bool is_sure = has_settled(outcome) || !profile.obstacle.empty();
  const bool teaches = has_new_obstacle || (is_sure && !says_less_than_expected(outcome) &&
                                            (profile.has_pattern() || !profile.obstacle.empty()));
  // What an earlier snapshot has shown still holds.
  if (!teaches && recorded_) return kept_;
  try {
    fingerprints_->drop_outputs(outcome.run_seconds);
    job_.hints = fingerprints_->hints();
    kept_ = record(teaches ? &profile : nullptr, outcome);
    kept_.is_unsettled = !is_sure && profile.has_pattern();
    if (teaches) recorded_ = outcome;
    stands_after_failure_ = stands_after_failure_ || outcome.is_steady || !profile.obstacle.empty();
    return kept_;
  } catch (const FileGuard::Stalled&) {
    return {};
  } catch (const std::exception& error) {
    log::warn(concat("the store is not updated: ", error.what()));
    is_writable_ = false;
    return {};
  }
}

bool StoreKeeper::note_failure() {
  has_failed_ = true;
  if (!recorded_ || stands_after_failure_ || !is_writable_) return false;
  try {
    return !record(nullptr, *recorded_).is_recorded;
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "the store is not updated: ", "");
    return false;
  }
}

}  // namespace georank
