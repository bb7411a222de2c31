#pragma once

#include "core/cost/decision.hpp"
#include "core/cost/saving.hpp"
#include "core/learn/grid_rules.hpp"
#include "core/learn/sketch.hpp"
#include "core/search/method.hpp"
#include "core/store/hints/trust.hpp"
#include "core/store/policy/hold.hpp"
#include "core/store/policy/job_record.hpp"

namespace georank {

/// Snapshots come at this time after MPI_Init, and then at twice that, four times that, and so on.
/// With slot 0's grace, a job of 10 s has left its first.
inline constexpr int kFirstSnapshotSeconds = 6;

/// What `georank trial` found for one way of placing.
struct TrialOutcome {
  Way way = Way::kLeastCost;
  bool answers_differ = false;
  std::optional<Estimate> saving = std::nullopt;
};

/// A figure in the launcher's order, and as placed or as it could have been.
struct Gain {
  std::string name;
  double before = 0;
  double after = 0;
};

struct Counts {
  int runs = 0;
  int placed = 0;
  /// Off the nodes, in the placed runs.
  double bytes_saved = 0;

  Counts operator+(const Counts& other) const {
    return {runs + other.runs, placed + other.placed, bytes_saved + other.bytes_saved};
  }
};

/// One run's facts, up to its end or up to a snapshot.
struct RunRecord {
  /// A run that is still kRunning in its file is given one of the last two when its process is
  /// gone.
  enum class Ending { kFinished, kFailed, kRunning, kDied, kTimeLimit };

  // The job
  std::uint64_t id = 0;
  std::string program = {};
  JobHints hints = {};
  /// Its ranks, and any grid that they form.
  GridSample sample = {};
  /// The name of its entry's file within a store. Empty while it has none.
  std::string entry = {};
  /// In seconds since 1970. Of two versions of a record, the later written one counts.
  double started = 0;
  double written = 0;
  /// False if it is from a store that is only read.
  bool is_own = true;

  // The allocation, which has 0 nodes in what earlier releases stored
  int nodes = 0;
  bool is_emulated = false;
  /// The launcher has given each node a block of consecutive ranks, and has not placed them itself.
  bool is_in_blocks = true;
  /// The same for runs in which a search would give the same answer for the same traffic, or 0.
  std::uint64_t search_key = 0;
  /// Slot 0's, which tell whether a run is alive. The deadline is its batch system's, or 0.
  std::string host = {};
  int process = 0;
  std::int64_t process_start = 0;
  double deadline = 0;

  // The order
  bool is_of_trial = false;
  Placing placing = Placing::kAuto;
  /// Moves that could save only a small part of the run are not wanted.
  bool skips_small_savings = false;
  /// Between 0 and 1 if a lot chose the order.
  double control_chance = 0;
  bool is_control = false;
  bool was_placed = false;

  // The run
  Ending ending = Ending::kRunning;
  /// Much of its traffic was seen to go on for seconds.
  bool is_steady = false;
  Seconds seconds = {};
  /// The part of the run that georank took in MPI_Init, and the most that any order could save.
  double startup_seconds = 0;
  double seconds_at_stake = 0;
  /// The bytes that the program gave to MPI, which stand for its amount of work.
  double work = 0;
  std::optional<Wires> wires = std::nullopt;

  // The findings
  /// False if it only counts towards its entry, and the rest of this paragraph says nothing.
  bool shows_pattern = false;
  std::string pattern = {};
  /// Not set for an entry of the first release.
  std::optional<Sketch> traffic = std::nullopt;
  Sketch burdens = {};
  std::string obstacle = {};
  Lesson lesson = {};

  double volume = 0;
  Gain off_node = {};
  std::vector<Gain> other_gains = {};
  std::optional<Reason> reason = std::nullopt;
  /// Above 0 if the reason is from a search in this run. It took so long.
  double search_seconds = 0;
  /// What the run has shown against placing: one of the first three causes.
  std::optional<Hold::Cause> setback = std::nullopt;
  /// Such a record is no run of its own.
  std::optional<TrialOutcome> trial = std::nullopt;

  /// Not set in what earlier releases stored.
  std::optional<JobRecord> usage = std::nullopt;

  Counts counts = {};
  /// The counts are those of all of the entry's runs up to this one, some of which are dropped.
  bool has_totals = false;

  [[nodiscard]] int ranks() const { return sample.ranks; }
  [[nodiscard]] bool is_complete() const { return ending <= Ending::kFailed; }
  [[nodiscard]] bool has_allocation_like(const RunRecord& other) const {
    return nodes > 0 && nodes == other.nodes && is_emulated == other.is_emulated &&
           is_in_blocks == other.is_in_blocks;
  }
  /// Whether its time is that of a whole run, on an allocation like the other's.
  [[nodiscard]] bool is_timed_like(const RunRecord& other) const {
    return ending == Ending::kFinished && !trial && seconds.run > 0 && has_allocation_like(other);
  }
  [[nodiscard]] bool has_traffic_like(const RunRecord& other) const {
    return entry == other.entry || (traffic && other.traffic && traffic->is_like(*other.traffic));
  }
};

/// Runs whose bytes differ by less than a tenth are taken to have done the same work.
inline bool is_same_work(double bytes, double other) {
  return std::max(bytes, other) <= 1.1 * std::min(bytes, other);
}

/// Records that belong together, the oldest first.
using Runs = std::vector<const RunRecord*>;

}  // namespace georank
