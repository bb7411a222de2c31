#include "core/verdict/advice.hpp"

#include <algorithm>
#include <cmath>

#include "core/verdict/reasons.hpp"

namespace georank {
namespace {

std::string settings_for(const Grid& grid) {
  std::string text = "GEORANK_GRID=" + join(grid.extents, "x");
  if (grid.order == Order::kColumn) text += " GEORANK_ORDER=column";
  const std::vector<int> periodic(grid.periodic.begin(), grid.periodic.end());
  if (std::ranges::count(periodic, 1) > 0) text += " GEORANK_PERIODIC=" + join(periodic, ",");
  return text;
}

bool is_in_store(const Situation& run) { return run.next && run.next->patterns > 0; }

/// "Run again" is a promise that the next such job is placed.
std::string what_the_store_will_do(const Situation& run) {
  const Summary& summary = run.summary;
  if (run.next && run.next->patterns > 1) {
    return "give jobs with different patterns different input files or arguments; the store cannot "
           "tell them apart, and uses only an order that gains for all";
  }
  const bool is_sure =
      summary.moved_ranks == 0 &&
      (summary.predicted || (summary.reason && is_for_other_ends(*summary.reason)));
  return is_sure
             ? "run again, since the store has learned from this run"
             : "keep the store, which has learned from this run and places the next if that gains";
}

std::string how_to_place(const Situation& run) {
  const Options& options = run.options;
  const bool has_others = options.describes_pattern() || !options.mapping.empty();
  const std::string instead = has_others ? " in place of the other pattern settings" : "";
  if (const auto& hold = run.next ? run.next->hold : run.summary.hold;
      hold && hold->is_of_stage()) {
    return "run georank trial in front of the launcher, since " + describe(*hold);
  }
  if (run.is_unsettled) return "let the job run on, since its traffic has not settled yet";
  if (is_in_store(run)) return what_the_store_will_do(run);
  if (run.has_recorded_file) return "run again with the same GEORANK_PROFILE" + instead;
  if (run.grid) return "set " + settings_for(*run.grid);
  if (run.summary.placed_by == "profile") {
    return concat("delete ", for_shell(options.profile),
                  ", whose traffic differs from this run's, so that the next run records it anew");
  }
  if (run.learned_path.empty()) {
    return concat("set GEORANK_PROFILE to a new file", instead, ", and run twice");
  }
  return "set GEORANK_PROFILE=" + for_shell(run.learned_path) + instead;
}

/// `remedy` is the way to a better placement.
std::string after_a_move(const Summary& summary, const std::string& remedy) {
  if (summary.follows_placement) {
    return "leave this program's ranks alone, and run it without a pattern or a profile";
  }
  const Reason result = summary.result_of_move().value_or(Reason::kGains);
  if (result < Reason::kGainsTooLittle) return "";
  // The clock outranks the model.
  if (summary.saving && summary.saving->is_gain()) return "";
  if (summary.placed_by.starts_with("MPI_")) {
    return concat("moving ranks in ", summary.placed_by, ' ',
                  describe_result(result, summary.is_worst_case()),
                  "; set GEORANK_REORDER=none, or ", remedy);
  }
  return concat("moving ranks ", describe_result(result, summary.is_worst_case()), "; ", remedy);
}

std::string without_a_move(const Situation& run) {
  const Summary& summary = run.summary;
  if (summary.predicted) return "to get that, " + how_to_place(run);
  if (!run.profile.obstacle.empty()) {
    return concat("this program's ranks must not move, since ", run.profile.obstacle,
                  "; a launcher file from georank map can place them");
  }
  if (summary.nodes == 1 && !run.knows_inside_of_nodes) {
    return run.options.ranks_per_node > 0
               ? "all ranks fit on one emulated node, so no traffic crosses a network"
               : "all ranks are on one node, so no traffic crosses a network; "
                 "GEORANK_RANKS_PER_NODE=N tries the job on emulated nodes";
  }
  if (summary.reason == Reason::kGpuRule)
    return "to use each node's GPUs evenly, " + how_to_place(run);
  if (summary.reason == Reason::kSpreadsWork)
    return "to spread the uneven work over the nodes, " + how_to_place(run);
  if (run.gpu_cost) return "ranks could move for a gain, but " + describe(*run.gpu_cost);
  if (summary.reason) {
    const bool could_gain = summary.forecast && summary.forecast->most > 0;
    return concat(
        "nothing to do, since ", describe_refusal(*summary.reason, run.options.method.least_gain),
        could_gain
            ? "; a slow network could still gain, and georank trial or GEORANK_PROBE=on finds out"
            : "");
  }
  if (run.profile.has_pattern() &&
      (is_in_store(run) || run.has_recorded_file || summary.is_measured)) {
    return "to place the ranks, " + how_to_place(run);
  }
  if (run.options.traffic || !run.options.profile.empty()) {
    return "no traffic between ranks was seen; GEORANK_GRID or GEORANK_GRAPH can describe a "
           "pattern";
  }
  return "no pattern is known; set GEORANK_PROFILE=app.profile and run twice, or set GEORANK_GRID";
}

std::string advise_on_placing(const Situation& situation) {
  const Summary& summary = situation.summary;
  const NextOrder next = situation.next.value_or(NextOrder{});
  if (situation.without_kinds && situation.ties.has_second_numbering() &&
      summary.moved_ranks == 0) {
    return concat(describe(situation.ties, *situation.without_kinds),
                  summary.job_script.empty()
                      ? ", by a file from georank map"
                      : ", and georank report gives the lines for the job script");
  }
  if (next.hold && next.hold->cause == Hold::Cause::kNothingToSave) {
    return "nothing to do, since " + describe(*next.hold);
  }
  if (next.hold && next.hold->cause != Hold::Cause::kNoGain && !next.hold->is_of_stage()) {
    return concat("the store leaves this job's ranks alone, since ", describe(*next.hold),
                  "; georank store --forget ", for_shell(summary.program), " starts anew");
  }
  if (summary.hold && summary.hold->cause == Hold::Cause::kControl) {
    return "keep these settings; " + describe(*summary.hold);
  }
  if (next.is_in_doubt && summary.result_of_move() == Reason::kGains) {
    return "keep these settings; the store is not sure that placing saves time, so it now lets "
           "some runs keep the launcher's order, and times both";
  }
  if (summary.lacks_too_much_traffic() &&
      situation.profile.obstacle == describe_missing_traffic(summary)) {
    return "nothing can be told of placing, since " + situation.profile.obstacle;
  }
  if (summary.moved_ranks > 0 && !situation.profile.obstacle.empty()) {
    return concat(
        "check this run's results, and run without a pattern or a mapping: ranks were moved, but ",
        situation.profile.obstacle);
  }
  std::string step = summary.moved_ranks > 0 ? after_a_move(summary, how_to_place(situation))
                                             : without_a_move(situation);
  if (!situation.without_kinds || !situation.profile.obstacle.empty()) return step;
  const std::string ties = describe(situation.ties, *situation.without_kinds);
  const bool has_other_step =
      summary.moved_ranks > 0 ? !step.empty() : summary.predicted.has_value();
  return has_other_step ? concat(step, "; ", ties) : ties;
}

/// What a finding must outweigh to be the next step. Nothing outweighs a risk to the answers or a
/// move that did harm.
double weight_of_placing(const Situation& run) {
  const Summary& summary = run.summary;
  const bool has_moved = summary.moved_ranks > 0;
  if (has_moved && (!run.profile.obstacle.empty() || summary.follows_placement ||
                    is_loss(summary.result_of_move().value_or(Reason::kGains)))) {
    return INFINITY;
  }
  const bool has_step = has_moved || summary.predicted || run.without_kinds || run.gpu_cost ||
                        (summary.reason && is_for_other_ends(*summary.reason)) ||
                        !summary.is_complete;
  if (!has_step) return -1;
  return std::max(kNotableShareOfRun * summary.seconds.value_or(Seconds{}).run,
                  summary.predicted && summary.forecast ? summary.forecast->seconds : 0);
}

}  // namespace

std::string advise(const Situation& situation) {
  const auto& findings = situation.summary.findings;
  return !findings.empty() && findings[0].seconds.value_or(0) > weight_of_placing(situation)
             ? findings[0].step
             : advise_on_placing(situation);
}

std::string next_step(const Summary& summary) {
  if (!summary.advice.empty()) return summary.advice;
  std::string told = after_a_move(
      summary,
      "run twice with only GEORANK_PROFILE=app.profile, which learns from all of the traffic");
  if (!told.empty()) return told;
  return summary.saving ? "keep these settings"
                        : "keep these settings; georank trial measures the time that they save";
}

}  // namespace georank
