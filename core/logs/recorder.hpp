#pragma once

#include <optional>

#include "core/files/nodes/network_file.hpp"
#include "core/learn/observations.hpp"
#include "core/logs/log_folder.hpp"
#include "core/logs/summary.hpp"
#include "core/settings/options.hpp"

namespace georank {

/// Turns what the ranks report, one after another, into a run's profile, summary and logs. Its
/// memory follows the number of ranks, however dense the traffic.
class Recorder {
 public:
  struct Run {
    const Machine& machine;
    const Mapping& mapping;
    /// The slot that each rank's role would have had if no constructor had moved it.
    Mapping baseline;
    const Options& options;
  };

  /// `summary` holds what was settled at start-up. Without a folder there are no logs, but there is
  /// still a profile and a summary.
  Recorder(Run run, Summary summary, LogFolder* folder);

  /// `rows` are all of those whose source is one rank.
  void add_rank(std::vector<TrafficRow> rows, std::vector<Flow> declared,
                std::optional<PlacedGrid> grid);

  /// A rank that has not reported keeps amounts of 0.
  void set_amounts(int rank, const Amounts& amounts);

  /// Called after the last rank. It learns the profile and fills in the summary's figures.
  void conclude(CallTotals calls, Collectives collectives);

  Profile& profile() { return profile_; }
  Summary& summary() { return summary_; }

  /// Returns the path of learned.profile, or nothing if it was not written.
  std::string write_profile();
  void write_network(const MeasuredNetwork& network);
  /// Writes the other logs, and summary.json last. Returns the folder, or nothing after a failure.
  std::string write_logs();

 private:
  template <class Action>
  void with_folder(const Action& action);
  [[nodiscard]] PricedMetrics for_summary(PricedMetrics metrics, const Mapping& mapping) const;
  void measure_run();

  Run run_;
  Summary summary_;
  LogFolder* folder_;
  CostTally before_;
  CostTally after_;
  Observations seen_;
  CallTotals calls_;
  Profile profile_;
};

}  // namespace georank
