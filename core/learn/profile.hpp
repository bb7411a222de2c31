#pragma once

#include <optional>
#include <vector>

#include "core/pattern/pattern.hpp"

namespace georank {

/// A grid over some or all of the world's ranks.
struct PlacedGrid {
  Grid grid;
  /// The world rank of each cell. Empty if cell i is rank i.
  std::vector<int> ranks;
};

/// Keeps the grid with more cells, or with as many and more axes.
void keep_larger_grid(std::optional<PlacedGrid>& kept, std::optional<PlacedGrid> offered);

/// A learned pattern, as it is stored. It says nothing of any allocation.
struct Profile {
  int ranks = 0;
  std::optional<PlacedGrid> grid;
  /// The volumes between ranks. Empty if the grid tells them well enough.
  std::vector<Flow> flows;

  [[nodiscard]] Pattern pattern() const;
  /// Empty if there is no pattern.
  [[nodiscard]] std::string describe() const;
};

/// What a run showed of its pattern, in world ranks.
struct Observations {
  int ranks = 0;
  /// Measured bytes.
  std::vector<Flow> traffic;
  /// The edges of the program's topology calls, with their weights.
  std::vector<Flow> declared;
  /// The largest grid of those calls.
  std::optional<PlacedGrid> grid;
};

Profile learn(const Observations& seen);

}  // namespace georank
