#pragma once

#include <optional>
#include <string>

#include "core/machine/networks/network.hpp"
#include "core/pattern/grid.hpp"
#include "core/search/method.hpp"
#include "core/settings/settings.hpp"

namespace georank {

enum class MappingFormat { kPlain, kRankfile, kSlurm, kHydra, kCray, kHydraArguments };
enum class Reorder { kNone, kCart, kAll };

/// The settings, checked and with their defaults. An empty file name means none.
struct Options {
  /// Its extents may hold zeros, which load_pattern fills in.
  std::optional<Grid> grid;
  std::string graph;
  std::string coords;
  std::string profile;
  std::string mapping;
  std::string store;
  double store_megabytes = 1000;
  /// From 0 to 1.
  double control = 0;
  Placing placing = Placing::kAuto;
  /// Set in the placed runs of a trial.
  std::optional<Way> trial;

  bool probes = false;
  std::optional<NetworkSpec> network;
  Bandwidths bandwidths;
  /// Empty if not set.
  std::vector<bool> wrap;
  std::string nodes;
  std::string topology;
  std::string host_pattern;
  std::string hosts;
  /// 0 if not set.
  int ranks_per_node = 0;
  /// How many groups each level inside a node has, from the top. Empty if not set.
  std::vector<int> node_levels;

  Method method;
  /// Patterns, in which * stands for any text.
  std::vector<std::string> ignored_variables;

  MappingFormat format = MappingFormat::kPlain;
  /// 0 if not set.
  int cores_per_node = 0;
  Reorder reorder = Reorder::kCart;
  bool strict = false;
  /// Patterns, in which * stands for any text.
  std::vector<std::string> excluded_programs;
  std::string mpi;
  std::string output;
  std::string spool;
  bool traffic = true;
  bool callsites = false;
  std::string log_level = "info";

  [[nodiscard]] bool excludes(const std::string& program) const;
  /// Whether a saving may be too small a part of a run to move for. Emulated nodes have no times.
  [[nodiscard]] bool skips_small_savings() const {
    return ranks_per_node == 0 && method.least_gain > 0;
  }
  [[nodiscard]] bool describes_pattern() const { return grid || !graph.empty() || !coords.empty(); }
};

/// Throws InputError, naming the flag or variable, at the first bad value.
Options parse_options(const Settings& settings);

/// Reads every value that is good, and describes the first bad one in `error`.
Options parse_options(const Settings& settings, std::string& error);

/// A message for each given setting that has no effect beside the others.
std::vector<std::string> idle_settings(const Settings& settings, const Options& options);

}  // namespace georank
