#pragma once

#include "core/store/policy/outlook.hpp"

/// All of the store's policy. Nothing here reads a file, a clock or a random number.
namespace georank {

/// What a job is to get.
struct NextOrder {
  /// Without one, the job is placed if a search finds a gain, unless a lot makes it a control.
  std::optional<Hold> hold = std::nullopt;
  Way way = Way::kLeastCost;
  double control_chance = 0;
  /// The store takes controls of its own accord, since placed runs look slower or were never timed
  /// against the launcher's order.
  bool is_in_doubt = false;
  /// What the clock has shown so far, on allocations like the job's.
  std::optional<Estimate> saving = std::nullopt;
  /// The number of entries whose pattern the job may have.
  int patterns = 0;
};

/// `control` is the least share of runs that are to be controls.
NextOrder next_order(const Outlook& outlook, const RunRecord& job, double control = 0);

/// What the `place` setting says of a program for which a trial has found a gain, or has not.
std::optional<Hold> hold_of_stage(Placing placing, bool has_proof);

/// The latest run whose search holds for this traffic on the job's allocation and moved no rank.
const RunRecord* find_refusal(const Runs& runs, const RunRecord& job, const RunRecord& shown);

/// Whether a run's own times show that no order could save it a part worth the risk of a move.
bool has_too_little_at_stake(double seconds_at_stake, double run_seconds);

}  // namespace georank
