#pragma once

#include "core/findings/cores.hpp"
#include "core/logs/forecast.hpp"
#include "core/logs/recorder.hpp"
#include "core/run/run.hpp"
#include "core/verdict/closing_lines.hpp"

namespace georank {

/// The way from what the ranks report to the run's profile, record, logs and verdict, at its end or
/// at a snapshot.
class Closing {
 public:
  /// `baseline` has the slot that each rank's role would have had if no constructor had moved it.
  Closing(Run& run, const Options& options, Mapping baseline, bool is_complete);

  /// Takes each rank's rows and amounts.
  Recorder& recorder() { return recorder_; }

  /// What the ranks have reported beside those.
  struct Reports {
    CallTotals calls;
    Collectives collectives;
    Wires wires;
    /// The constructor that moved ranks, and why ranks must not move. Each may be empty.
    std::string moved_by;
    std::string obstacle;
    bool is_steady = false;
    bool uses_gpu = false;
    CoreTally cores;
    /// Slot 0's, which stand for those of all nodes.
    std::vector<CpuSet> numa_domains;
  };
  /// Learns the profile. Returns the pattern to map for a forecast, if that is worth a search.
  const std::optional<Pattern>& conclude(Reports reports);

  /// The GPU rule that the next run would have, as in Method.
  [[nodiscard]] int next_gpus() { return run_.gpu_rule(recorder_.profile().may_use_gpu); }

  /// Keeps the profile and writes the logs. `forecast` is the choice for that pattern, or is empty,
  /// and `seconds` is how long the run has been closing. Returns the log folder, if there is one.
  std::string write(const Choice& forecast, double seconds);

  /// The lines to print after that.
  [[nodiscard]] std::vector<std::string> verdict(const std::string& folder);

 private:
  /// The most that any order could have saved.
  [[nodiscard]] double seconds_at_stake();
  void note_findings(const Reports& reports);
  void hold_against_store(double work);
  [[nodiscard]] bool needs_no_search();

  Run& run_;
  const Options& options_;
  Recorder recorder_;
  std::optional<Forecast> forecast_;
  Farewell farewell_;
};

}  // namespace georank
