#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/files/text_file.hpp"
#include "core/learn/profile.hpp"
#include "core/metrics/metrics.hpp"

namespace georank {

/// The contents of summary.json.
struct Summary {
  std::string program;
  std::string mpi;
  int ranks = 0;
  int nodes = 0;
  std::string network;
  /// Where the nodes' places came from.
  std::string machine_source;

  /// What placed the ranks: a setting's name, a constructor's name, or "none".
  std::string route = "none";
  int moved_ranks = 0;
  double mapping_seconds = 0;
  /// The bad setting or file that kept the launcher's order, if any.
  std::string fault;

  std::string pattern;
  std::optional<PlacedGrid> grid;

  /// Whether the metrics are of measured bytes, or else of the pattern's weights.
  bool is_measured = false;
  /// In the launcher's order, and as the job ran.
  std::optional<Metrics> before;
  std::optional<Metrics> after;
  /// If the job was not remapped, what it would have had.
  std::optional<Metrics> predicted;
  /// What to do next.
  std::string advice;

  /// A few lines on what happened and what it gained. The advice is not among them.
  [[nodiscard]] std::vector<std::string> verdict() const;
  /// The advice, or else that there is nothing left to do.
  [[nodiscard]] std::string next_step() const {
    return advice.empty() ? "keep these settings, and compare the run time with a plain run's"
                          : advice;
  }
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
