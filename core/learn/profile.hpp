#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/collectives/collectives.hpp"
#include "core/learn/command.hpp"
#include "core/pattern/pattern.hpp"
#include "core/pattern/quantities.hpp"
#include "core/pattern/traffic.hpp"

namespace georank {

/// A grid over some or all of the world's ranks.
struct PlacedGrid {
  Grid grid;
  /// The world rank of each cell. Empty if cell i is rank i.
  std::vector<int> ranks;

  /// The graph among the world's ranks of `weighted`, which is this grid with any stencil.
  [[nodiscard]] Graph on_ranks(const Grid& weighted, int world_size) const;
};

/// Keeps the grid with more cells, or with as many and more axes.
void keep_larger_grid(std::optional<PlacedGrid>& kept, std::optional<PlacedGrid> offered);

/// What a run showed of how its program chooses a grid.
struct GridHints {
  std::vector<ArgumentNumber> numbers;
  bool calls_dims_create = false;
  /// Open MPI's MPI_Dims_create differs from MPICH's at some sizes.
  bool is_open_mpi = false;
};

/// Where the extents of a grid come from, at a size that has never been seen.
enum class GridRule { kArguments, kDimsCreate, kNearCubic };

struct GuessOrigin {
  GridRule rule = GridRule::kArguments;
  /// The size of the run whose stencil is used.
  int model_ranks = 0;
};

/// A learned pattern, as it is stored. It says nothing of any allocation.
struct Profile {
  int ranks = 0;
  std::optional<PlacedGrid> grid;
  /// The bytes and messages between ranks, and of a dense pattern each rank's heaviest. Empty if
  /// the grid tells them all.
  std::vector<Flow> flows;
  /// A sample of the flows that were too light to keep, weighted so as to stand for all of them.
  std::vector<Flow> light_flows = {};
  Collectives collectives = {};
  /// False in a profile of version 1 or 2, which is placed by its bytes alone.
  bool counts_messages = false;
  QuantityTable quantities = {};
  /// The share of the flows' bytes that the grid does not tell.
  double misfit = 1;
  /// If a constructor moved ranks in the recording run, the rank whose role each one took over.
  std::vector<int> roles = {};

  /// These two are empty in a profile of version 1.
  std::string program = {};
  std::string mpi = {};
  /// How that MPI ran its collectives.
  MpiLibrary library = {};
  /// Of the recording run, if it kept the launcher's order.
  std::optional<Seconds> seconds = std::nullopt;
  std::optional<Wires> wires = std::nullopt;
  /// False if the recording run did not reach MPI_Finalize.
  bool is_complete = true;
  /// Why the program's ranks must not move, if the recording run found a reason.
  std::string obstacle = {};
  /// False if the recording run never loaded a GPU's driver or runtime, up to its end.
  bool may_use_gpu = true;
  GridHints hints = {};
  /// If the profile was carried over from another size, how. Such a profile is never stored.
  std::optional<GuessOrigin> guess = std::nullopt;

  [[nodiscard]] bool has_pattern() const {
    return grid || !flows.empty() || collectives.sets_with_bytes() > 0;
  }
  [[nodiscard]] Graph bytes_of_pairs() const;
  [[nodiscard]] std::optional<Graph> messages_of_pairs() const;
  /// What a run would have shown in which no constructor moved ranks.
  [[nodiscard]] Profile in_roles() const;
  /// The pattern of such a run. Collectives are modelled for the
  /// profile's own MPI.
  [[nodiscard]] Pattern pattern() const;
  /// Empty if there is no pattern.
  [[nodiscard]] std::string describe() const;
};

/// The pattern of the first profile, with those of the others as its rivals.
Pattern pattern_among(std::span<const Profile> profiles);

}  // namespace georank
