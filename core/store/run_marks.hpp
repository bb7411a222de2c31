#pragma once

#include <optional>

#include "core/io/text_file.hpp"
#include "core/store/store.hpp"

namespace georank {

/// A run leaves this beside its entry as it starts, and takes it away once it has lived long
/// enough. So a job that is killed before it could write anything else is still known to have died.
struct RunMark {
  /// Of slot 0.
  std::string host;
  int process = 0;
  /// In seconds since 1970: when the run began, and when its batch system will end it, or 0.
  double started = 0;
  double deadline = 0;
  /// The seconds up to its last snapshot.
  double lived = 0;
  /// It keeps the launcher's order, to see whether an earlier run died of its placement.
  bool is_trial = false;

  static RunMark of_this_run(bool is_trial);

  /// On another host, this shows only once the next snapshot is long overdue.
  [[nodiscard]] bool is_over() const;
  [[nodiscard]] bool may_have_met_time_limit() const;
};

std::string format_run_mark(const RunMark& mark);
RunMark read_run_mark(const TextFile& file);

/// Watches the runs of one entry for early deaths. Nothing here fails: without its marks, a store
/// only goes on as it would have.
class DeathWatch {
 public:
  /// `unplaced_seconds` is how long a run in the launcher's order has lived, or 0 if none is known.
  /// This only reads, and may throw FileGuard::Stalled.
  DeathWatch(Store store, Store::Path entry, double unplaced_seconds);

  /// Whether a placed run has died much sooner than that, and no trial has died as well.
  [[nodiscard]] bool calls_for_trial() const { return !deaths_.empty() && !has_dead_trial_; }

  /// Leaves the mark of a trial, or else clears away those of runs that are over.
  void begin();
  void leave_mark();

  /// Called for each snapshot and at the end.
  void note_life(double seconds, bool is_complete);

  /// Whether this run, as a trial, has outlived a placed run that is still dead.
  [[nodiscard]] bool blames_placement() const { return blames_placement_; }

 private:
  struct Death {
    Store::Path path;
    double lived;
  };

  [[nodiscard]] bool is_early(double seconds) const;
  void write_own() const;

  Store store_;
  Store::Path entry_;
  double unplaced_seconds_;
  std::vector<Death> deaths_;
  /// The marks of all runs that are over.
  std::vector<Store::Path> leftovers_;
  bool has_dead_trial_ = false;
  std::optional<RunMark> own_;
  Store::Path own_name_;
  bool blames_placement_ = false;
};

}  // namespace georank
