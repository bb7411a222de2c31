#include "core/store/store_run.hpp"

#include <algorithm>

#include "core/store/earlier_releases.hpp"
#include "core/store/guesses.hpp"

namespace georank {
namespace {

using Ending = RunRecord::Ending;

/// Hundreds of an earlier release's jobs may be running.
constexpr int kMostMarksRead = 8;

void sketch(const Profile& profile, RunRecord& run) {
  run.traffic = Sketch::of_traffic(profile);
  run.burdens = Sketch::of_burdens(profile);
}

}  // namespace

StoreRun::StoreRun(Store store, Command command, Store::Path working_folder, RunRecord job,
                   double control, bool is_writable)
    : store_(std::move(store)),
      command_(std::move(command)),
      working_folder_(std::move(working_folder)),
      record_(std::move(job)),
      control_(control),
      is_writable_(is_writable),
      journal_(store_, command_.program, is_writable) {
  // JSON will have it so.
  record_.program = as_utf8(command_.program);
}

History StoreRun::read_history() {
  History history = journal_.read();
  for (const RunRecord& run : strays_) history = history.with(run);
  for (const std::string& entry : lost_entries_) history = history.without(entry);
  return history;
}

std::optional<Entry> StoreRun::load_entry(const std::string& name) {
  for (const StoreFolder& folder : store_.folders()) {
    const bool is_own = &folder == &store_.own();
    auto entry = journal_.faults().try_to_read(folder, name, is_own && is_writable_,
                                               [&] { return read_entry(folder, name); });
    if (entry) entry->head.is_own = is_own;
    if (entry) return entry;
  }
  return std::nullopt;
}

void StoreRun::find_strays(const History& history) {
  const Store::Path own_name = Store::entry_name(command_, working_folder_, record_.ranks());
  if (history.find(own_name) == nullptr) {
    if (const auto own = load_entry(own_name)) strays_ = adopt_entry(own->head, record_);
  }
  for (const Store::Path& name :
       Store::files_in(store_.own(), own_name.parent_path(), Store::kMark)) {
    if (!name.filename().native().starts_with(concat(record_.ranks(), '-'))) continue;
    auto run = journal_.faults().try_to_read(store_.own(), name, false, [&] {
      const auto file = store_.own().read(name);
      return file ? std::optional(read_run_mark(*file)) : std::nullopt;
    });
    if (run) check_life(*run);
    if (!run || run->ending == Ending::kRunning) continue;
    run->sample.ranks = record_.ranks();
    run->entry = Store::Path(name).replace_extension().replace_extension(Store::kEntry);
    // All guesses for one size shared this name.
    if (run->entry == Store::entry_name(command_, record_.ranks(), 0)) run->hints = record_.hints;
    strays_.push_back(*run);
    if (stray_files_.push_back(name); length(stray_files_) == kMostMarksRead) break;
  }
}

std::vector<Profile> StoreRun::guess() {
  std::vector<Profile> profiles;
  std::optional<Entry> model;
  std::string model_name;
  for (const auto& [name, grid] : guess_from_entries(store_, history_, command_, record_)) {
    if (std::exchange(model_name, name) != name) model = load_entry(name);
    if (model) profiles.push_back(carry_over(model->profile, grid));
  }
  return profiles;
}

StoreRun::Recall StoreRun::recall(bool is_for_launcher) {
  try {
    record_.hints =
        fingerprints_.emplace(command_, working_folder_, record_.ranks(), store_.guard()).hints();
    history_ = journal_.read();
    find_strays(history_);
    for (const RunRecord& run : strays_) history_ = history_.with(run);
    Recall recall;
    outlook_ = foresee(history_, record_);
    while (recall.profiles.size() < outlook_.entries.size()) {
      const std::string name = outlook_.entries[recall.profiles.size()]->entry;
      if (auto entry = load_entry(name); entry && entry->profile.ranks == record_.ranks()) {
        recall.profiles.push_back(std::move(entry->profile));
        // A hold needs no more of them.
        if (outlook_.does_not_repeat && !record_.is_of_trial && !is_for_launcher) break;
        continue;
      }
      lost_entries_.insert(name);
      history_ = history_.without(name);
      outlook_ = foresee(history_, record_);
      recall.profiles.clear();
    }
    if (!outlook_.entries.empty()) recall.last = *outlook_.entries[0];
    // A job that is only asked about is taken to have the nodes of the last.
    if (record_.nodes == 0 && recall.last) {
      record_.placing = std::exchange(record_, *recall.last).placing;
      record_.is_of_trial = false;
    }
    recall.order = next_order(outlook_, record_, control_);
    // An earlier release that shares the store tells of an obstacle in the entry alone.
    for (const Profile& profile : recall.profiles) {
      if (!profile.obstacle.empty())
        recall.order.hold = Hold{Hold::Cause::kObstacle, profile.obstacle};
    }
    if (recall.order.hold && !is_for_launcher) recall.profiles.clear();
    if (!recall.order.hold && !recall.last) recall.profiles = guess();
    if (recall.last) record_.entry = recall.last->entry;
    return recall;
  } catch (const std::exception& error) {
    warn_unless_stalled(error, "the store is left unused: ", "");
    outlook_ = {};
    return {{.hold = hold_of_stage(record_.placing, false)}, {}, {}};
  }
}

const RunRecord* StoreRun::baseline(double work) const {
  const RunRecord* found = nullptr;
  for (const RunRecord* run : outlook_.runs) {
    if (run->was_placed || !run->is_timed_like(record_)) continue;
    if (!found || is_same_work(run->work, work) || !is_same_work(found->work, work)) found = run;
  }
  return found;
}

std::optional<Reason> StoreRun::known_refusal(const Profile& profile) const {
  RunRecord shown;
  sketch(profile, shown);
  const RunRecord* const refusal = find_refusal(outlook_.runs, record_, shown);
  return refusal != nullptr && !record_.is_of_trial ? refusal->reason : std::nullopt;
}

void StoreRun::begin() {
  if (!is_writable_ || (!record_.was_placed && outlook_.runs.empty())) return;
  try {
    record_.counts = {1, record_.was_placed ? 1 : 0};
    journal_.write(record_);
  } catch (const std::exception& error) {
    log::debug(error.what());
  }
}

/// The start of a run says less than a longer run did, unless it shows the entry to be wrong. Nor
/// can it show that an obstacle is gone.
bool StoreRun::shows_pattern(const Profile& profile) const {
  const RunRecord* const expected = outlook_.entries.empty() ? nullptr : outlook_.entries[0];
  const bool had_obstacle = expected != nullptr && !expected->obstacle.empty();
  if (!profile.obstacle.empty() && !had_obstacle) return true;
  const bool has_settled = record_.is_steady || record_.ending == Ending::kFinished;
  if (profile.obstacle.empty() && !(has_settled && profile.has_pattern())) return false;
  if (expected == nullptr || record_.is_complete()) return true;
  return !(had_obstacle && expected->is_complete()) &&
         (record_.setback || says_as_much(record_, *expected));
}

std::string StoreRun::choose_entry(const History& history) {
  if (const RunRecord* const alike = history.find_alike(record_)) return alike->entry;
  const std::string name = Store::entry_name(command_, working_folder_, record_.ranks());
  const bool is_free =
      history.is_free_for(name, record_) && !journal_.faults().is_off_limits(store_.own(), name);
  return is_free ? name : Store::entry_name(command_, record_.ranks(), record_.id).native();
}

void StoreRun::write_entry(const History& history, Profile profile) {
  RunRecord head = record_;
  head.counts = history.counts_of(head.entry);
  const auto hold = next_order(foresee(history, record_), record_).hold;
  head.setback.reset();
  if (hold && hold->cause < Hold::Cause::kObstacle) head.setback = hold->cause;
  const RunRecord* const unplaced = record_.was_placed ? baseline(record_.work) : nullptr;
  if (unplaced != nullptr && is_same_work(unplaced->work, record_.work)) {
    profile.seconds = unplaced->seconds;
    profile.wires = unplaced->wires;
  }
  std::string text = format_entry(head, profile);
  bytes_ += static_cast<double>(text.size());
  store_.own().write(head.entry, std::move(text));
}

/// Other jobs may have ended meanwhile. This removes the files of entries that have become part of
/// others. Since those jobs do the same, each by what it has seen, it then looks again and makes
/// sure that its own entry has a file.
History StoreRun::settle_entries(std::set<std::string> former, const Profile* profile) {
  History history = read_history();
  former.insert(journal_.entries_named().begin(), journal_.entries_named().end());
  std::erase_if(former, [&](const std::string& entry) {
    return entry.empty() || history.find(entry) != nullptr || lost_entries_.contains(entry);
  });
  for (const std::string& entry : former) store_.own().remove(entry);
  if (!former.empty()) history = read_history();
  const auto own = std::ranges::find(history.runs(), record_.id, &RunRecord::id);
  if (profile == nullptr || own == history.runs().end()) return history;
  record_.entry = own->entry;
  const bool is_alone = history.runs().size() == history_.runs().size() + 1 && former.empty() &&
                        history.runs().back().id == record_.id;
  if (!is_alone && !store_.own().read(record_.entry, 1)) write_entry(history, *profile);
  return history;
}

/// `profile` is null if the entry's file is not to be written.
std::optional<NextOrder> StoreRun::write(const Profile* profile) try {
  History read = read_history();
  // Until it is written anew, this run's record has no say.
  RunRecord pending = record_;
  pending.shows_pattern = false;
  pending.written = INFINITY;
  const History others = read.with(pending);
  std::set<std::string> former_entries{record_.entry};
  if (!record_.shows_pattern)
    record_.entry = outlook_.entries.empty() ? "" : outlook_.entries[0]->entry;
  bytes_ = 0;
  if (profile != nullptr) {
    record_.entry = choose_entry(others);
    record_.written = INFINITY;
    record_.lesson = {};
    const History filed = read.with(record_);
    record_.lesson = lesson_of(filed, record_);
    write_entry(filed, *profile);
    lost_entries_.erase(record_.entry);
  }
  std::erase_if(strays_, std::not_fn(&RunRecord::is_own));
  if (!strays_.empty()) journal_.add(std::exchange(strays_, {}));
  for (const Store::Path& name : std::exchange(stray_files_, {})) store_.own().remove(name);
  bytes_ += journal_.write(record_);

  const History history = settle_entries(std::move(former_entries), profile);
  if (journal_.is_untidy()) journal_.replace(history.trimmed());
  return next_order(foresee(history, record_), record_, control_);
} catch (const std::exception& error) {
  warn_unless_stalled(error, "the store is not updated: ", "");
  is_writable_ = dynamic_cast<const FileGuard::Stalled*>(&error) != nullptr;
  return std::nullopt;
}

std::optional<NextOrder> StoreRun::keep(const Profile& profile) {
  if (!is_writable_ || !fingerprints_) return std::nullopt;
  if (has_failed_ && record_.is_complete()) record_.ending = Ending::kFailed;
  // A wrong guess is no fault of an entry's, since there was none.
  const bool was_guess = outlook_.entries.empty() && record_.setback == Hold::Cause::kMoreTraffic;
  if (was_guess || !(record_.is_steady || record_.ending == Ending::kFinished))
    record_.setback.reset();
  record_.shows_pattern = shows_pattern(profile);
  if (!record_.shows_pattern) record_.lesson = {};
  record_.sample = GridSample::of(profile);
  record_.pattern = profile.describe();
  record_.obstacle = profile.obstacle;
  sketch(profile, record_);
  try {
    fingerprints_->drop_outputs(record_.seconds.run);
  } catch (const FileGuard::Stalled&) {
    return std::nullopt;
  }
  record_.hints = fingerprints_->hints();
  return write(record_.shows_pattern ? &profile : nullptr);
}

bool StoreRun::note_failure() {
  has_failed_ = true;
  if (record_.ending != Ending::kFinished || !is_writable_ || !fingerprints_) return false;
  record_.ending = Ending::kFailed;
  const bool is_withdrawn = record_.shows_pattern && !record_.is_steady && record_.obstacle.empty();
  if (is_withdrawn) {
    record_.shows_pattern = false;
    record_.lesson = {};
    record_.setback.reset();
  }
  const auto next = write(nullptr);
  return is_withdrawn && next && next->patterns == 0;
}

}  // namespace georank
