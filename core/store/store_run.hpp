#pragma once

#include <set>

#include "core/store/hints/fingerprints.hpp"
#include "core/store/journal.hpp"
#include "core/store/policy/next_order.hpp"
#include "core/store/store_entry.hpp"

namespace georank {

/// One run's dealings with a store. It decides nothing. Nothing that is wrong with the store is
/// ever thrown: the run then gets a warning, and goes on as if nothing were known.
class StoreRun {
 public:
  /// `job` has the ranks, the allocation and the wishes of the run.
  StoreRun(Store store, Command command, Store::Path working_folder, RunRecord job, double control,
           bool is_writable);

  struct Recall {
    NextOrder order;
    /// Those that the run may turn out to have, the likeliest first. None under a hold.
    std::vector<Profile> profiles;
    /// The latest run of its likeliest entry, if it has one.
    std::optional<RunRecord> last;
  };
  /// With `is_for_launcher`, the profiles come under a hold too.
  Recall recall(bool is_for_launcher = false);

  /// The caller keeps this up to date.
  RunRecord& record() { return record_; }
  [[nodiscard]] bool is_recording() const { return is_writable_; }

  /// The latest whole run in the launcher's order on such an allocation, if possible of this work.
  [[nodiscard]] const RunRecord* baseline(double work = 0) const;
  /// Why a search would move no rank for this profile, if that is known.
  [[nodiscard]] std::optional<Reason> known_refusal(const Profile& profile) const;

  /// Called once the order is settled, so that a run that dies at once has left a record.
  void begin();
  /// Called for each snapshot and at the end. Returns what the next such job would get.
  std::optional<NextOrder> keep(const Profile& profile);
  /// Called if the program exits with a failure, which may be before keep() or after. Returns true
  /// if that has taken back what the run taught.
  bool note_failure();

  /// The size of the run's files in the store.
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  History read_history();
  std::optional<Entry> load_entry(const std::string& name);
  void find_strays(const History& history);
  std::vector<Profile> guess();
  [[nodiscard]] bool shows_pattern(const Profile& profile) const;
  std::string choose_entry(const History& history);
  void write_entry(const History& history, Profile profile);
  History settle_entries(std::set<std::string> former, const Profile* profile);
  std::optional<NextOrder> write(const Profile* profile);

  Store store_;
  Command command_;
  Store::Path working_folder_;
  RunRecord record_;
  double control_;
  bool is_writable_;
  Journal journal_;
  std::optional<Fingerprints> fingerprints_;

  /// As they were at the start.
  History history_;
  Outlook outlook_;
  /// What earlier releases left outside the journal, and the files that those records replace.
  std::vector<RunRecord> strays_;
  std::vector<Store::Path> stray_files_;
  /// Entries whose files are absent or unusable.
  std::set<std::string> lost_entries_;
  bool has_failed_ = false;
  double bytes_ = 0;
};

}  // namespace georank
