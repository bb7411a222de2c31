#pragma once

#include <optional>
#include <span>

#include "core/learn/profile.hpp"

/// Rules that carry a program's grid to a size that it has never been seen at.
namespace georank {

/// The part of one run's profile that a rule must explain.
struct GridSample {
  int ranks = 0;
  /// The fastest axis first. Empty if the run had no grid that could be carried over.
  std::vector<int> extents;
  bool is_declared = false;
  GridHints hints;

  static GridSample of(const Profile& profile);
};

struct GridGuess {
  /// The index of the sample whose stencil and periods are to be used.
  int model = 0;
  /// The fastest axis first.
  std::vector<int> extents;
  GridRule rule = GridRule::kArguments;
};

/// The grids that a job of this size may have, the likeliest first, by the rules that explain the
/// most samples and at least half of them. The rules are, in this order, that the extents stand in
/// the arguments, that they are those of MPI_Dims_create, and that they are a near-cubic
/// factorisation. Unless the job `has_same_input` as the samples, its input may well name the grid.
std::vector<GridGuess> guess_grids(std::span<const GridSample> samples, int ranks,
                                   const Command& command, bool has_same_input = true);

/// The model's profile at the guessed size, with its collectives over the whole world.
Profile carry_over(const Profile& model, const GridGuess& guess);

}  // namespace georank
