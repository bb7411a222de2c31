#pragma once

#include "core/logs/assessment.hpp"
#include "core/search/contest.hpp"

namespace georank {

/// What start-up settles: where the pattern comes from, the order and why, and the mapping. It does
/// not change after MPI_Init.
struct Plan {
  enum class Step { kWaitForConstructors, kKeepOrder, kApply, kSearch, kGiveUp };
  Step step = Step::kWaitForConstructors;
  /// The setting that gave the pattern or the mapping, or "none".
  std::string source = "none";
  std::optional<Hold> hold = std::nullopt;
  Way way = Way::kLeastCost;
  /// For the GPU rule, as in Method.
  int gpus = 0;
  /// The pattern to search for, and in words.
  Pattern pattern = {};
  std::string pattern_words = {};
  /// It is not set if the user gave the mapping.
  std::optional<Choice> choice = std::nullopt;
  Mapping mapping = {};
  std::optional<AppliedPattern> applied = std::nullopt;
  /// Set if the pattern is a grid that the user gave.
  std::optional<PlacedGrid> grid = std::nullopt;
  /// Of a run of this job in the launcher's order.
  std::optional<Seconds> recorded_seconds = std::nullopt;
  std::optional<Wires> recorded_wires = std::nullopt;
  /// More lines for the verdict.
  std::vector<std::string> notes = {};

  [[nodiscard]] bool moves_ranks() const { return !std::ranges::is_sorted(mapping); }

  /// Takes the search's result, and lets go of the pattern.
  void take(Choice found);
  /// Keeps the launcher's order.
  void give_up(std::string fault);
};

}  // namespace georank
