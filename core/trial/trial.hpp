#pragma once

#include <functional>

#include "core/base/random.hpp"
#include "core/logs/summary.hpp"
#include "core/trial/differences.hpp"
#include "core/trial/pairs.hpp"

namespace georank {

/// One run of the user's command.
struct TrialRun {
  /// Not set for a native run.
  std::optional<Way> way = std::nullopt;
  int status = 0;
  /// What counts as its time, and how long the command took.
  double seconds = 0;
  double wall_seconds = 0;
  /// What is compared, by its name: standard output, and each file.
  std::map<std::string, std::string> texts = {};
  /// The end of standard error.
  std::string last_words = {};
  /// Set if the shim has written one.
  std::optional<Summary> summary = std::nullopt;
  std::vector<std::string> hosts = {};

  /// Whether the shim was loaded, and only learned the job.
  [[nodiscard]] bool is_recording() const {
    return way && summary && summary->moved_ranks == 0 && status == 0;
  }
  [[nodiscard]] const char* order() const {
    return !way ? "native" : is_recording() ? "recording" : "placed";
  }
};

/// What the pairs of one way of placing have shown.
struct WayResult {
  Way way = Way::kLeastCost;
  std::vector<TimedPair> pairs = {};
  /// Not set unless there are two pairs at least, with the same answers.
  std::optional<Estimate> saving = std::nullopt;
  /// By the name of the text, or of the exit status.
  std::vector<std::pair<std::string, Difference>> differences = {};
  int compared_lines = 0;
  int lines_left_out = 0;

  [[nodiscard]] bool is_gain() const { return saving && saving->is_gain(); }
};

/// Decides which runs a trial makes, and what they show. It starts no process and reads no file.
class Trial {
 public:
  struct Actions {
    /// Runs the command natively or with the shim, and ends it after the given seconds.
    std::function<TrialRun(std::optional<Way>, double)> run;
    /// Is given each way's result as soon as it is known.
    std::function<void(const Trial&, const WayResult&)> keep;
    std::function<void(const std::string&)> say;
  };

  Trial(Actions actions, int pairs, std::uint64_t seed)
      : actions_(std::move(actions)), pairs_(pairs), lots_(seed) {}

  /// Throws InputError if the command fails natively, or never loads the shim.
  void run(bool may_be_known);

  [[nodiscard]] const std::vector<TrialRun>& runs() const { return runs_; }
  /// Of the way that won, or else of the one whose answers differ, or else of the first. It is null
  /// if no way moves a rank.
  [[nodiscard]] const WayResult* result() const;
  /// faster, slower, unclear, differs or nothing-to-move.
  [[nodiscard]] const char* verdict() const;
  [[nodiscard]] bool has_different_answers() const;

 private:
  const TrialRun& run_once(std::optional<Way> way);
  std::optional<double> run_placed(Way way);
  void try_way(Way way);
  void compare(WayResult& result) const;
  [[nodiscard]] bool refuses_fewer_bytes() const;

  Actions actions_;
  int pairs_;
  Random lots_;
  std::vector<TrialRun> runs_;
  std::vector<WayResult> results_;
  int native_runs_ = 0;
  int extra_recordings_ = 0;
};

}  // namespace georank
