#pragma once

#include "core/store/keeper.hpp"
#include "core/store/run_marks.hpp"
#include "core/store/store.hpp"
#include "core/store/store_entry.hpp"

namespace georank {

/// One run's entry in a store. Every run updates it. Nothing that is wrong with the store is ever
/// thrown: the run then gets a warning, and goes on as if nothing were known.
class StoreKeeper : public ProfileKeeper {
 public:
  /// The run is taken to be in this process's working folder.
  StoreKeeper(Store store, Command command, int ranks, bool is_writable);

  std::vector<Profile> recall() override;
  [[nodiscard]] bool is_on_trial() const override { return watch_ && watch_->calls_for_trial(); }
  void begin() override;
  void note_move() override;
  [[nodiscard]] bool is_recording() const override { return is_writable_; }
  Kept keep(const Profile& profile, const RunOutcome& outcome) override;

  /// After recall(), the run's entry as it was when the run began, if it has one.
  [[nodiscard]] const std::optional<EntryHead>& known() const { return known_; }

 private:
  std::optional<Profile> read_own_entry();
  std::vector<Profile> guess();
  [[nodiscard]] bool says_less(const EntryHead& head, const RunOutcome& outcome) const;
  [[nodiscard]] EntryHead next_head(const Profile& profile, const RunOutcome& outcome) const;

  Store store_;
  Command command_;
  int ranks_;
  bool is_writable_;
  Store::Path name_;
  /// Snapshots all build on this, so a run counts once.
  std::optional<EntryHead> known_;
  /// Set if there is a profile to place the run by.
  std::optional<DeathWatch> watch_;
  /// The times of an earlier run with this traffic in the launcher's order.
  std::optional<Seconds> launcher_seconds_;
};

}  // namespace georank
