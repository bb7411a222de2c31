#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/cost/decision.hpp"
#include "core/cost/saving.hpp"
#include "core/findings/finding.hpp"
#include "core/io/text_file.hpp"
#include "core/learn/profile.hpp"
#include "core/store/policy/run_record.hpp"

namespace georank {

/// The contents of summary.json.
struct Summary {
  std::string program;
  JobIdentity job;
  std::string mpi;
  MpiLibrary library;
  int ranks = 0;
  int nodes = 0;
  std::string network;
  /// Where the nodes' places came from.
  std::string machine_source;

  /// What placed the ranks: a setting's name, a constructor's name, or "none".
  std::string placed_by = "none";
  int moved_ranks = 0;
  double mapping_seconds = 0;
  /// What the search at start-up decided, or else the one for a forecast.
  std::optional<Reason> reason;
  /// What kept the launcher's order without a search, if anything.
  std::optional<Hold> hold;
  /// The code for why no rank moved. Earlier releases logged none.
  std::string cause;
  /// The fewest off-node bytes of a mapping that the cost refused, over those of the one it chose.
  double fewest_bytes_share = 1;

  std::string pattern;
  std::optional<PlacedGrid> grid;

  /// Whether the metrics are of measured bytes, or else of the pattern's weights.
  bool is_measured = false;
  /// In the launcher's order, and as the job ran.
  std::optional<PricedMetrics> before;
  std::optional<PricedMetrics> after;
  /// If the job was not remapped, what it would have had.
  std::optional<PricedMetrics> predicted;
  /// The largest first.
  std::vector<Finding> findings;
  /// What to do next.
  std::string advice;
  /// If that is a finding, what there is to say of placing.
  std::string placing_advice;
  /// The lines by which the launcher could place the ranks, where only it may.
  std::vector<std::string> job_script;

  /// False in a snapshot of a job that had not reached MPI_Finalize.
  bool is_complete = true;
  /// Of this run, and of the run that recorded its profile. The first release logged neither.
  std::optional<Seconds> seconds;
  std::optional<Seconds> recorded_seconds;
  /// What placing would save a run that was not placed, and what it was to save one that was.
  std::optional<Saving> forecast;
  std::optional<Saving> forecast_at_start;
  /// What the store's runs in both orders have measured, this one included.
  std::optional<Estimate> saving;
  /// What georank took in MPI_Init and in MPI_Finalize.
  double own_seconds = 0;
  /// The id of the run's record in the store, or 0.
  std::uint64_t record = 0;
  std::optional<Wires> wires;
  std::optional<Wires> recorded_wires;
  /// Bytes that the metrics leave out: those of MPI-IO, and those whose ranks could not be told.
  double io_bytes = 0;
  double unattributed_bytes = 0;
  /// They also leave out what was sent while MPI_Pcontrol had paused the logs.
  double paused_bytes = 0;
  double paused_messages = 0;
  /// The program arranges its ranks by node, so `before` is not what it would have done.
  bool follows_placement = false;
  /// This run sent much more or much less than the recorded one.
  bool does_other_work = false;
  /// More lines for the verdict, on how the ranks were placed.
  std::vector<std::string> notes;

  /// Whether ranks moved, and `before` tells what would have happened otherwise.
  [[nodiscard]] bool has_baseline() const {
    return moved_ranks > 0 && before && after && !follows_placement && !lacks_too_much_traffic();
  }
  /// Whether the figures take the least favourable of the algorithms that MPI might have run.
  [[nodiscard]] bool is_worst_case() const {
    return is_measured && after && after->modelled_volume > 0 && library.unsure.any() &&
           (predicted || has_baseline());
  }
  /// The bad setting or file that kept the launcher's order, or nothing.
  [[nodiscard]] std::string fault() const {
    return hold && hold->cause == Hold::Cause::kFault ? hold->text : "";
  }
  /// What the move came to, by this run's own traffic. Not set where that cannot be told.
  [[nodiscard]] std::optional<Reason> result_of_move() const;
  /// Whether the adapters show that the move has added traffic, whatever the metrics say.
  [[nodiscard]] bool sent_more_on_wires() const;
  /// Whether so much traffic is in no figure that ranks must not move on the strength of the rest.
  [[nodiscard]] bool lacks_too_much_traffic() const;
};

std::string format_summary(const Summary& summary);
Summary read_summary(const TextFile& file);

/// The contents of machine.json: all that a report needs to place the traffic on the network.
struct Placements {
  Machine machine;
  /// The slots of the ranks in the launcher's order. This is not just 0, 1, 2, ... where a
  /// constructor gave the processes new roles.
  Mapping baseline;
};

std::string format_placements(const Machine& machine, const Mapping& baseline);
Placements read_placements(const TextFile& file);

}  // namespace georank
