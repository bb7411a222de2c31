#pragma once

#include <optional>

#include "core/files/output_file.hpp"
#include "core/logs/log_folder.hpp"
#include "core/logs/summary.hpp"
#include "core/pattern/traffic.hpp"
#include "core/settings/options.hpp"

namespace georank {

/// Turns what the ranks report, one after another, into a run's logs, profile and last words. Its
/// memory follows the number of ranks, however dense the traffic.
class Recorder {
 public:
  struct Run {
    const Machine& machine;
    const Mapping& mapping;
    /// The slots of the ranks in the launcher's order.
    Mapping baseline;
    const Options& options;
    /// Empty for none.
    std::string profile_to_record;
  };

  /// Without a folder there are no logs, but still a profile and the last words.
  Recorder(Run run, Summary& summary, LogFolder* folder);

  /// `rows` are all of those whose source is one rank.
  void add_rank(std::vector<TrafficRow> rows, const std::vector<Flow>& declared,
                std::optional<PlacedGrid> grid);

  void finish(const CallTotals& calls);

 private:
  template <class Action>
  void with_folder(const Action& action);
  void keep_heaviest(std::vector<Flow> flows, std::vector<Flow>& kept) const;
  bool record_profile(const std::string& text) const;
  void complete_summary(const Profile& profile);
  void write_logs(const CallTotals& calls);

  Run run_;
  Summary& summary_;
  LogFolder* folder_;
  std::optional<OutputFile> traffic_file_;
  Tally before_;
  Tally after_;
  Observations seen_;
  /// The guessed pairs of collectives, which are learned from but not measured.
  std::vector<Flow> guessed_;
};

}  // namespace georank
