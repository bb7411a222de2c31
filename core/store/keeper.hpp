#pragma once

#include <optional>
#include <string>

#include "core/cost/decision.hpp"
#include "core/learn/profile.hpp"

namespace georank {

/// A keeper gets snapshots at this time after MPI_Init, and then at twice that, four times that,
/// and so on. With slot 0's grace, a job of 10 s has left its first.
inline constexpr int kFirstSnapshotSeconds = 6;

/// A figure in the launcher's order, and as placed or as it could have been.
struct Gain {
  std::string name;
  double before = 0;
  double after = 0;
};

/// How a run has gone, up to its end or up to a snapshot.
struct RunOutcome {
  bool is_complete = true;
  double run_seconds = 0;
  double volume = 0;
  bool was_placed = false;
  /// In the launcher's order, and as placed or as it could have been.
  double off_node_before = 0;
  double off_node_after = 0;
  /// The placement did worse than the launcher's order.
  bool is_loss = false;
  bool follows_placement = false;
  bool does_other_work = false;
  /// Much of its traffic was seen to go on for seconds.
  bool is_steady = false;
  std::vector<Gain> other_gains = {};
  std::optional<Reason> reason = std::nullopt;
  /// In MPI, against the recorded run, if the two can be compared.
  std::optional<double> seconds_saved = std::nullopt;
};

/// Why a store does not place a job that it knows.
struct Stop {
  enum class Cause { kLosses, kFollowsPlacement, kDeath, kObstacle, kNoRepeat };
  Cause cause = Cause::kLosses;
  /// For kObstacle, the profile's.
  std::string obstacle = {};
  /// For the causes before kObstacle, the runs in the launcher's order until the next try.
  int runs_left = 0;
};

/// Where a program's profile is kept from one run to the next.
class ProfileKeeper {
 public:
  virtual ~ProfileKeeper() = default;

  /// The profiles that this run may turn out to have, the likeliest first, or none. Throws
  /// InputError, with the reason, if the job must keep the launcher's order.
  virtual std::vector<Profile> recall() = 0;

  /// After recall(): whether it gave no profile because the last placed run died early.
  [[nodiscard]] virtual bool is_on_trial() const { return false; }

  /// Called after recall() as the run begins, and then if its ranks are about to move.
  virtual void begin() {}
  virtual void note_move() {}

  /// Whether keep() wants this run's profile.
  [[nodiscard]] virtual bool is_recording() const = 0;

  struct Kept {
    /// Later runs will find the profile.
    bool is_recorded = false;
    /// Why they will not be placed by it, if there is a reason.
    std::optional<Stop> stop = std::nullopt;
    /// The `profile` setting's file, if it is recorded, and whether another job got there first.
    std::string file = {};
    bool is_of_another_job = false;
    /// The run is not recorded because its traffic had not settled.
    bool is_unsettled = false;
    /// The next such job will be held against other patterns as well.
    bool has_rivals = false;
    /// The size of what the run has written to the store.
    double bytes = 0;
  };

  /// Called for each snapshot and at the end. A failure is a warning.
  virtual Kept keep(const Profile& profile, const RunOutcome& outcome) = 0;

  /// Called if the program exits with a failure, which may be before keep() or after. Returns true
  /// if that has taken back what the run taught.
  virtual bool note_failure() { return false; }
};

}  // namespace georank
