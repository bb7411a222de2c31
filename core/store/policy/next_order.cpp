#include "core/store/policy/next_order.hpp"

#include <algorithm>

#include "core/store/policy/estimate.hpp"

namespace georank {
namespace {

using Cause = Hold::Cause;
using Ending = RunRecord::Ending;

/// A new try after more traffic risks some time, and after any other setback it risks the job. The
/// wait doubles with each setback in a row. One run with more traffic may come from a changed
/// input.
constexpr int kRunsAfterMoreTraffic = 4;
constexpr int kRunsAfterOtherSetbacks = 16;
constexpr int kMostDoublings = 4;

/// A run has died early if its last sign of life is within this share of a whole run.
constexpr double kEarlyShare = 0.25;

constexpr double kLeastShareAtStake = 0.01;
/// Only this many of the latest runs of each order are looked at for what they seem to show.
constexpr int kRecentRuns = 16;
/// Traffic within this distance of a run's gets the same answer from a search.
constexpr double kSameTrafficDistance = 0.001;

/// Placed runs look slower past this share and these seconds, and then this many are controls.
constexpr double kSuspectShare = 0.05;
constexpr double kSuspectSeconds = 0.1;
constexpr double kChanceInDoubt = 0.8;
/// The one run that recorded a job may have been slow by chance, or on other nodes. So the store
/// wants a run in the launcher's order for each so many placed ones, until it has this many.
constexpr int kPlacedRunsPerBaseline = 32;
constexpr int kBaselines = 3;

template <class Test>
Runs those(const Runs& runs, const Test& test, int most = INT32_MAX) {
  Runs found;
  std::ranges::copy_if(runs, std::back_inserter(found), [&](auto* run) { return test(*run); });
  found.erase(found.begin(), found.end() - std::min(most, length(found)));
  return found;
}

/// A death is put down to the order only if the next run lives in the launcher's.
std::optional<Hold> hold_after_setbacks(const Runs& runs, bool has_gained) {
  double whole_run = 0;
  bool awaits_check = false;
  int setbacks = 0;
  Hold hold;
  for (const RunRecord* run : runs) {
    if (run->is_of_trial && run->was_placed) continue;
    const bool is_early = run->seconds.run == 0 || run->seconds.run < kEarlyShare * whole_run;
    const bool has_died = is_early && run->ending == Ending::kDied;
    const bool has_lived = !is_early || run->is_complete();
    std::optional<Cause> setback = run->setback;
    if (setback == Cause::kMoreTraffic && has_gained) setback.reset();
    if (run->was_placed) {
      awaits_check = awaits_check || has_died;
    } else if (!run->trial) {
      if (awaits_check && has_lived) setback = Cause::kDeath;
      awaits_check = awaits_check && !has_lived && !has_died;
      if (run->shows_pattern) whole_run = run->seconds.run;
    }
    if (hold.runs_left > 0) {
      hold.runs_left -= run->was_placed ? 0 : 1;
    } else if (setback) {
      const bool is_mild = setback == Cause::kMoreTraffic;
      const int doublings = std::min(setbacks++ - (is_mild ? 1 : 0), kMostDoublings);
      const int wait = is_mild ? kRunsAfterMoreTraffic : kRunsAfterOtherSetbacks;
      hold = {*setback, "", doublings < 0 ? 0 : wait << doublings};
    } else if (run->was_placed && (run->is_complete() || run->is_steady)) {
      setbacks = 0;
    }
  }
  if (hold.runs_left > 0) return hold;
  return awaits_check ? std::optional(Hold{Cause::kDeathCheck}) : std::nullopt;
}

/// The freest way of placing that the program's trials leave, if any. Only a later trial of the
/// same entry takes a difference back.
std::optional<Way> way_with_same_answers(const Runs& trials) {
  std::map<std::string, std::optional<Way>> limits;
  for (const RunRecord* run : trials) {
    const TrialOutcome outcome = run->trial.value_or(TrialOutcome{});
    if (outcome.answers_differ) {
      limits[run->entry].reset();
    } else if (outcome.way != Way::kWholeNodes) {
      limits.erase(run->entry);
    } else if (limits.contains(run->entry)) {
      limits[run->entry] = Way::kWholeNodes;
    }
  }
  if (std::ranges::any_of(limits, [](const auto& limit) { return !limit.second; })) return {};
  return limits.empty() ? Way::kLeastCost : Way::kWholeNodes;
}

/// Gives the order the way that has won its trial, and that trial's saving.
void follow_trials(const Runs& runs, const RunRecord& job, NextOrder& order) {
  std::map<Way, std::optional<Estimate>> savings;
  for (const RunRecord* run : runs) {
    if (run->trial && run->has_allocation_like(job)) savings[run->trial->way] = run->trial->saving;
  }
  const Estimate by_bytes = savings[Way::kFewestBytes].value_or(Estimate{});
  if (order.way == Way::kLeastCost && by_bytes.is_gain() &&
      by_bytes.saved >= savings[Way::kLeastCost].value_or(Estimate{}).saved) {
    order.way = Way::kFewestBytes;
  }
  order.saving = savings[order.way];
}

/// Whether the latest trial of some job of the program has found a gain, on any allocation.
bool is_proven(const Runs& trials) {
  std::map<std::tuple<std::string, int, Way>, bool> gains;
  for (const RunRecord* run : trials) {
    const TrialOutcome outcome = run->trial.value_or(TrialOutcome{});
    gains[{run->entry, run->nodes, outcome.way}] =
        !outcome.answers_differ && outcome.saving && outcome.saving->is_gain();
  }
  return std::ranges::any_of(gains, [](const auto& gain) { return gain.second; });
}

bool has_nothing_to_save(const Runs& timed, const RunRecord& job) {
  double search_seconds = 0;
  for (const RunRecord* run : timed) {
    if (run->search_seconds > 0) search_seconds = run->search_seconds;
  }
  const Runs unplaced = those(timed, std::not_fn(&RunRecord::was_placed), kRecentRuns);
  // A search costs a longer job no more, so only this very job's runs are held against it.
  return !unplaced.empty() && std::ranges::all_of(unplaced, [&](const RunRecord* run) {
    return has_too_little_at_stake(run->seconds_at_stake, run->seconds.run) ||
           (run->seconds_at_stake < search_seconds && is_same_job(run->hints, job.hints));
  });
}

/// This goes by all runs, whose order no lot may have chosen, so it proves nothing.
bool is_in_doubt(const Runs& timed) {
  const Runs placed = those(timed, std::mem_fn(&RunRecord::was_placed));
  const Runs unplaced = those(timed, std::not_fn(&RunRecord::was_placed));
  if (length(unplaced) < std::min(length(placed) / kPlacedRunsPerBaseline, kBaselines)) return true;
  if (length(placed) < 2 || unplaced.empty()) return false;
  const auto typical = [work = placed.back()->work](const Runs& runs) {
    std::vector<double> seconds;
    for (const RunRecord* run : std::span(runs).last(std::min(length(runs), kRecentRuns))) {
      const double scale = run->work > 0 && work > 0 ? work / run->work : 1;
      seconds.push_back(scale * (run->seconds.run - run->startup_seconds));
    }
    std::ranges::sort(seconds);
    return std::pair(seconds[(seconds.size() - 1) / 2], seconds[seconds.size() / 2]);
  };
  return typical(placed).first > (1 + kSuspectShare) * typical(unplaced).second + kSuspectSeconds;
}

std::optional<Hold> find_hold(const Outlook& outlook, const RunRecord& job, const NextOrder& order,
                              const Runs& timed) {
  const Estimate saving = order.saving.value_or(Estimate{});
  if (saving.is_loss()) return Hold{Cause::kSlower};
  if (auto hold = hold_after_setbacks(outlook.runs, saving.is_gain())) return hold;
  if (outlook.does_not_repeat) return Hold{Cause::kNoRepeat};
  if (order.patterns == 1 && order.way == Way::kLeastCost &&
      find_refusal(outlook.runs, job, *outlook.entries[0]) != nullptr) {
    return Hold{Cause::kNoGain};
  }
  if (order.patterns > 0 && job.skips_small_savings && !saving.is_gain() &&
      has_nothing_to_save(timed, job)) {
    return Hold{Cause::kNothingToSave};
  }
  return hold_of_stage(job.placing, is_proven(outlook.trials));
}

}  // namespace

std::optional<Hold> hold_of_stage(Placing placing, bool has_proof) {
  if (placing == Placing::kNever) return Hold{Cause::kWatching};
  if (placing == Placing::kProven && !has_proof) return Hold{Cause::kUnproven};
  return std::nullopt;
}

bool has_too_little_at_stake(double seconds_at_stake, double run_seconds) {
  return seconds_at_stake < kLeastShareAtStake * run_seconds;
}

const RunRecord* find_refusal(const Runs& runs, const RunRecord& job, const RunRecord& shown) {
  const Runs searches = those(runs, [&](const RunRecord& run) {
    return job.search_key != 0 && run.search_key == job.search_key && run.search_seconds > 0 &&
           run.shows_pattern && run.traffic && shown.traffic &&
           run.traffic->distance(*shown.traffic) <= kSameTrafficDistance &&
           run.burdens.is_like(shown.burdens);
  });
  const bool is_refused = !searches.empty() && searches.back()->reason >= Reason::kGainsTooLittle;
  return is_refused ? searches.back() : nullptr;
}

NextOrder next_order(const Outlook& outlook, const RunRecord& job, double control) {
  NextOrder order{.patterns = length(outlook.entries)};
  for (const RunRecord* entry : outlook.entries) {
    if (!entry->obstacle.empty()) order.hold = Hold{Cause::kObstacle, entry->obstacle};
  }
  // A trial is how a user overrules all else.
  if (job.is_of_trial) return order;
  const std::optional<Way> way = way_with_same_answers(outlook.trials);
  if (!way && !order.hold) order.hold = Hold{Cause::kAnswersDiffer};
  if (order.hold || !way) return order;
  order.way = *way;
  follow_trials(outlook.runs, job, order);

  // A trial may have changed the way of placing, so earlier placed runs no longer count.
  double since = 0;
  for (const RunRecord* run : outlook.runs) since = run->trial ? run->written : since;
  const Runs timed = those(outlook.runs, [&](const RunRecord& run) {
    return run.is_timed_like(job) && (run.written > since || !run.was_placed) &&
           !(run.is_of_trial && run.was_placed);
  });
  const auto measured =
      estimate(those(timed, [&](const RunRecord& run) { return run.written > since; }));
  if (measured && (!order.saving || measured->is_gain() || measured->is_loss())) {
    order.saving = measured;
  }
  order.hold = find_hold(outlook, job, order, timed);
  if (order.hold || order.patterns == 0) return order;
  order.is_in_doubt = !(order.saving && order.saving->is_gain()) && is_in_doubt(timed);
  order.control_chance = order.is_in_doubt ? std::max(control, kChanceInDoubt) : control;
  return order;
}

}  // namespace georank
