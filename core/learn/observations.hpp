#pragma once

#include <optional>
#include <vector>

#include "core/learn/profile.hpp"

namespace georank {

/// What a run showed of its pattern, in world ranks. Its memory follows the number of ranks,
/// however dense the traffic.
struct Observations {
  int ranks = 0;
  /// Counted bytes and messages: each rank's heaviest flows.
  std::vector<Flow> traffic = {};
  /// The edges of the program's topology calls, with their weights.
  std::vector<Flow> declared = {};
  /// The largest grid of those calls.
  std::optional<PlacedGrid> grid = std::nullopt;
  /// A weighted sample of the counted flows that are not in `traffic`.
  std::vector<Flow> light_traffic = {};
  Collectives collectives = {};
  QuantityTable quantities = {};

  /// Takes all of the flows, and all of the declared edges, that leave one rank.
  void add_rank(std::vector<Flow> flows, std::vector<Flow> edges);
};

Profile learn(const Observations& seen);

}  // namespace georank
