#include "core/store/store_keeper.hpp"

#include "core/base/log.hpp"

namespace georank {
namespace {

namespace fs = std::filesystem;

/// The first loss may come from a changed input, which the run has then learned.
constexpr int kMostLosses = 2;

/// Snapshots come at doubling times, so the last one of an equally long run is at least this old.
constexpr double kLeastSnapshotAge = 0.45;

/// A run without a grid that sent less than this never got to its work, as after an error in its
/// input. It says nothing against a rule.
constexpr double kLeastBytesOfRank = 10'000;

bool is_obstacle(const std::optional<Stop>& stop) {
  return stop && stop->cause == Stop::Cause::kObstacle;
}

}  // namespace

StoreKeeper::StoreKeeper(Store store, Command command, int ranks, bool is_writable)
    : store_(std::move(store)),
      command_(std::move(command)),
      ranks_(ranks),
      is_writable_(is_writable) {
  std::error_code ignored;
  name_ = Store::entry_name(command_, fs::current_path(ignored), ranks_);
}

std::optional<Profile> StoreKeeper::read_own_entry() {
  for (const fs::path& folder : store_.folders()) {
    std::error_code ignored;
    const fs::path path = folder / name_;
    if (!fs::exists(path, ignored)) continue;
    try {
      EntryHead head = read_entry_head(path);
      Profile profile = read_entry_profile(path);
      if (profile.ranks != ranks_) reject(path.string(), ": is damaged: it has another size");
      known_ = std::move(head);
      return profile;
    } catch (const std::exception& error) {
      const bool is_own = folder == store_.folders()[0];
      // What cannot be replaced by a rename, such as a pipe, is left alone as well.
      if (is_own && (dynamic_cast<const NewerEntry*>(&error) != nullptr ||
                     !fs::is_regular_file(path, ignored))) {
        is_writable_ = false;
      }
      log::warn(concat("the store's entry ", error.what(),
                       is_own && is_writable_ ? "; this run replaces it" : "; it is left unused"));
    }
  }
  return std::nullopt;
}

std::vector<Profile> StoreKeeper::guess() {
  std::vector<GridSample> samples;
  std::vector<fs::path> paths;
  for (const fs::path& folder : store_.folders()) {
    for (const fs::path& path : Store::entries_in(folder, &command_)) {
      // If the run's own entry is there, it has been found unusable.
      if (path == folder / name_) continue;
      try {
        const EntryHead head = read_entry_head(path);
        if (head.stop) return {};
        if (head.sample.extents.empty() && head.volume < kLeastBytesOfRank * head.sample.ranks) {
          continue;
        }
        samples.push_back(head.sample);
        paths.push_back(path);
      } catch (const InputError& error) {
        log::debug(error.what());
      }
    }
  }
  std::vector<Profile> profiles;
  for (const GridGuess& grid : guess_grids(samples, ranks_, command_)) {
    profiles.push_back(carry_over(read_entry_profile(paths[grid.model]), grid));
  }
  return profiles;
}

std::vector<Profile> StoreKeeper::recall() {
  try {
    const std::optional<Profile> own = read_own_entry();
    std::vector<Profile> profiles = own ? std::vector{*own} : guess();
    if (profiles.empty()) return {};
    if (profiles[0].is_complete) launcher_seconds_ = profiles[0].seconds;
    if (known_ && known_->stop) return {};
    watch_.emplace(store_, name_, known_ ? known_->unplaced_seconds : 0);
    if (is_on_trial()) return {};
    return profiles;
  } catch (const std::exception& error) {
    log::warn(concat("the store's entry ", error.what(), "; it is left unused"));
    return {};
  }
}

void StoreKeeper::begin() {
  if (watch_ && is_writable_) watch_->begin();
}

void StoreKeeper::note_move() {
  if (watch_ && is_writable_) watch_->leave_mark();
}

EntryHead StoreKeeper::next_head(const Profile& profile, const RunOutcome& outcome) const {
  EntryHead head = known_.value_or(EntryHead{});
  // A run that went at least as far as the last has met any obstacle again that is still there.
  if (is_obstacle(head.stop) && (outcome.is_complete || !head.is_complete)) head.stop.reset();
  head.program = command_.program;
  head.sample = GridSample::of(profile);
  head.pattern = profile.describe();
  ++head.runs;
  head.is_complete = outcome.is_complete;
  head.run_seconds = outcome.run_seconds;
  head.volume = outcome.volume;
  head.off_node_before = outcome.off_node_before;
  head.off_node_after = outcome.off_node_after;
  head.was_placed = outcome.was_placed;
  if (!outcome.was_placed) head.unplaced_seconds = outcome.run_seconds;
  // A wrong guess is no fault of the entry's, which did not exist.
  if (outcome.was_placed && known_) head.losses = outcome.is_loss ? head.losses + 1 : 0;
  if (head.losses >= kMostLosses) head.stop = Stop{Stop::Cause::kLosses};
  if (watch_ && watch_->blames_placement()) head.stop = Stop{Stop::Cause::kDeath};
  if (outcome.follows_placement) head.stop = Stop{Stop::Cause::kFollowsPlacement};
  if (!profile.obstacle.empty()) head.stop = Stop{Stop::Cause::kObstacle, profile.obstacle};
  return head;
}

/// The start of a run says less than a longer run did, unless it shows the entry to be wrong. Nor
/// can it show that an obstacle is gone.
bool StoreKeeper::says_less(const EntryHead& head, const RunOutcome& outcome) const {
  if (!known_ || outcome.is_complete) return false;
  if (is_obstacle(known_->stop) && known_->is_complete) return true;
  return !outcome.is_loss && head.stop == known_->stop &&
         outcome.run_seconds < kLeastSnapshotAge * known_->run_seconds;
}

ProfileKeeper::Kept StoreKeeper::keep(const Profile& profile, const RunOutcome& outcome) {
  if (watch_) watch_->note_life(outcome.run_seconds, outcome.is_complete);
  if (!is_writable_ || (!profile.has_pattern() && profile.obstacle.empty())) return {};
  try {
    const EntryHead head = next_head(profile, outcome);
    if (says_less(head, outcome)) return {true, head.stop};
    if (outcome.was_placed && outcome.is_complete && !outcome.does_other_work) {
      Profile with_times = profile;
      with_times.seconds = launcher_seconds_;
      store_.write_entry(name_, format_entry(head, with_times));
    } else {
      store_.write_entry(name_, format_entry(head, profile));
    }
    return {true, head.stop};
  } catch (const std::exception& error) {
    log::warn(concat("the store is not updated: ", error.what()));
    is_writable_ = false;
    return {};
  }
}

}  // namespace georank
