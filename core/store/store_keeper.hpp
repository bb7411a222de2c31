#pragma once

#include <set>

#include "core/store/hints/fingerprints.hpp"
#include "core/store/history.hpp"
#include "core/store/keeper.hpp"
#include "core/store/read_faults.hpp"
#include "core/store/run_marks.hpp"
#include "core/store/store.hpp"

namespace georank {

/// One run's dealings with a store. Nothing that is wrong with the store is ever thrown: the run
/// then gets a warning, and goes on as if nothing were known.
class StoreKeeper : public ProfileKeeper {
 public:
  StoreKeeper(Store store, Command command, Store::Path working_folder, int ranks,
              bool is_writable);

  std::vector<Profile> recall() override;
  [[nodiscard]] bool is_on_trial() const override { return watch_ && watch_->calls_for_trial(); }
  void begin() override;
  void note_move() override;
  [[nodiscard]] bool is_recording() const override { return is_writable_; }
  Kept keep(const Profile& profile, const RunOutcome& outcome) override;
  bool note_failure() override;

  /// After recall(): the entry that the run is expected to match, if any, with this run's stop.
  [[nodiscard]] const std::optional<EntryHead>& expected() const { return expected_; }

 private:
  History load_history();
  std::optional<Entry> load_entry(const std::string& name);
  std::vector<Profile> recall_entries(History& history);
  std::vector<Profile> guess(const History& history);

  [[nodiscard]] std::optional<Stop::Cause> setback_of(const RunOutcome& outcome) const;
  [[nodiscard]] bool has_settled(const RunOutcome& outcome) const;
  [[nodiscard]] bool says_less_than_expected(const RunOutcome& outcome) const;
  [[nodiscard]] KnownEntry entry_for(const Profile& profile, const RunOutcome& outcome) const;
  [[nodiscard]] std::string new_entry_name(const History& history) const;
  /// Returns its size.
  [[nodiscard]] double write_entry(const History& history, const std::string& name,
                                   Profile profile) const;
  /// Without a profile, the run is only counted.
  Kept record(const Profile* profile, const RunOutcome& outcome);

  Store store_;
  Command command_;
  Store::Path working_folder_;
  int ranks_;
  bool is_writable_;
  std::string own_name_;
  /// Each snapshot replaces the job of the last, so a run counts once.
  PastJob job_;
  std::optional<Fingerprints> fingerprints_;

  /// An entry that has this job's own name and is in no history.
  std::optional<EntryHead> adopted_;
  /// Entries of the history that are absent or unusable.
  std::set<std::string> lost_entries_;
  ReadFaults faults_;

  std::optional<EntryHead> expected_;
  std::string expected_name_;
  /// The times and the wires of an earlier run with this traffic in the launcher's order.
  std::optional<Seconds> launcher_seconds_;
  std::optional<Wires> launcher_wires_;
  /// Set if there is a profile to place the run by.
  std::optional<DeathWatch> watch_;

  bool has_failed_ = false;
  /// The run has shown steady traffic, or an obstacle.
  bool stands_after_failure_ = false;
  /// What keep() was last given and has last returned, if it has recorded a profile.
  std::optional<RunOutcome> recorded_;
  Kept kept_;
};

}  // namespace georank
