#include "core/verdict/advice.hpp"

#include <algorithm>
#include <cmath>

#include "core/verdict/causes.hpp"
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

Advice in_same_words(const std::string& text) { return {text, text}; }

/// "Run again" is a promise that the next such job is placed.
Advice what_the_store_will_do(const Situation& run) {
  const Summary& summary = run.summary;
  if (run.next && run.next->patterns > 1) {
    return {
        "give unlike jobs their own inputs or arguments",
        "give jobs with different patterns different input files or arguments; the store cannot "
        "tell them apart, and uses only an order that gains for all"};
  }
  const bool is_sure =
      summary.moved_ranks == 0 &&
      (summary.predicted || (summary.reason && is_for_other_ends(*summary.reason)));
  if (is_sure) return in_same_words(step_for(code_of(OtherCause::kFirstRun)));
  return {"keep the store, which has learned from this run",
          "keep the store, which has learned from this run and places the next if that gains"};
}

Advice how_to_place(const Situation& run) {
  const Options& options = run.options;
  const bool has_others = options.describes_pattern() || !options.mapping.empty();
  const std::string instead = has_others ? " and no other pattern" : "";
  if (run.is_unsettled) return in_same_words(step_for(code_of(OtherCause::kCutShort)));
  if (is_in_store(run)) return what_the_store_will_do(run);
  if (run.has_recorded_file) return in_same_words("run again with this GEORANK_PROFILE" + instead);
  if (run.grid) return in_same_words("set " + settings_for(*run.grid));
  if (run.summary.placed_by == "profile") {
    const std::string file = for_shell(options.profile);
    return {
        concat("delete ", file, " to record it anew"),
        concat("delete ", file,
               ", whose traffic differs from this run's, so that the next run records it anew")};
  }
  if (run.learned_path.empty())
    return in_same_words(step_for(code_of(OtherCause::kNotAsked)) +
                         (has_others ? " with no other pattern" : ""));
  return in_same_words("set GEORANK_PROFILE=" + for_shell(run.learned_path) + instead);
}

/// The verdict goes without the `purpose` if the line has no room for it.
Advice in_order_to(const std::string& purpose, const Situation& run) {
  if (const auto& hold = run.next ? run.next->hold : run.summary.hold;
      hold && hold->is_of_stage()) {
    return {step_for(hold->code()),
            concat(purpose, ", run georank trial, since ", describe(*hold))};
  }
  const Advice how = how_to_place(run);
  const std::string whole = concat(purpose, ", ", how.step);
  return {whole.size() <= kColumnsOfStep ? whole : how.step, concat(purpose, ", ", how.text)};
}

/// `remedy` is the way to a better placement.
Advice after_a_move(const Summary& summary, const Advice& remedy) {
  if (summary.follows_placement) {
    return {step_for(Hold{Hold::Cause::kFollowsPlacement}.code()),
            "leave this program's ranks alone, and run it without a pattern or a profile"};
  }
  const Reason result = summary.result_of_move().value_or(Reason::kGains);
  // The clock outranks the model.
  if (result < Reason::kGainsTooLittle || (summary.saving && summary.saving->is_gain())) {
    return {summary.saving ? "keep these settings"
                           : "keep these settings; georank trial measures the time that they save",
            ""};
  }
  const std::string told = describe_result(result, summary.is_worst_case());
  const std::string brief = !is_loss(result) || told.starts_with("did harm")
                                ? told.substr(0, told.find(','))
                                : "may do harm";
  if (summary.placed_by.starts_with("MPI_")) {
    const std::string what = concat("moving ranks in ", summary.placed_by, ' ');
    return {concat(what, brief, "; set GEORANK_REORDER=none"),
            concat(what, told, "; set GEORANK_REORDER=none, or ", remedy.text)};
  }
  return {concat("moving ranks ", brief, "; ", remedy.step),
          concat("moving ranks ", told, "; ", remedy.text)};
}

Advice without_a_move(const Situation& run) {
  const Summary& summary = run.summary;
  if (summary.predicted) return in_order_to("to get that", run);
  if (const std::string& obstacle = run.profile.obstacle; !obstacle.empty()) {
    return {step_for(Hold{Hold::Cause::kObstacle}.code(), obstacle),
            concat("this program's ranks must not move, since ", obstacle,
                   "; a launcher file from georank map can place them")};
  }
  if (summary.nodes == 1 && (!run.knows_inside_of_nodes || !summary.reason)) {
    return in_same_words(run.options.ranks_per_node > 0
                             ? "all ranks fit on one emulated node, so no traffic crosses a network"
                             : step_for(code_of(OtherCause::kOneNode)));
  }
  if (summary.reason == Reason::kGpuRule) return in_order_to("to use each node's GPUs evenly", run);
  if (summary.reason == Reason::kSpreadsWork)
    return in_order_to("to spread the uneven work over the nodes", run);
  if (run.gpu_cost)
    return {step_for(code_of(OtherCause::kGpuBlocks)),
            "ranks could move for a gain, but " + describe(*run.gpu_cost)};
  if (summary.reason) {
    const bool could_gain = summary.forecast && summary.forecast->most > 0;
    const Reason refusal = is_loss(*summary.reason) ? *summary.reason : Reason::kGainsTooLittle;
    return {
        step_for(code_of(refusal)),
        concat("nothing to do, since ", describe_refusal(refusal, run.options.method.least_gain),
               could_gain ? "; a slow network could still gain, and georank trial or "
                            "GEORANK_PROBE=on finds out"
                          : "")};
  }
  if (const Hold idle{Hold::Cause::kNothingToSave}; summary.cause == idle.code() && !run.next) {
    return {step_for(idle.code()), "nothing to do, since " + describe(idle)};
  }
  if (run.profile.has_pattern() &&
      (is_in_store(run) || run.has_recorded_file || summary.is_measured)) {
    return in_order_to("to place the ranks", run);
  }
  if (run.options.traffic || !run.options.profile.empty()) {
    return {
        step_for(code_of(OtherCause::kNoTraffic)),
        "no traffic between ranks was seen; GEORANK_GRID or GEORANK_GRAPH can describe a pattern"};
  }
  return in_same_words("no pattern is known; " + step_for(code_of(OtherCause::kNotAsked)));
}

/// What the store will do with the next such job, where that says all.
std::optional<Advice> by_the_store(const Summary& summary, const NextOrder& next) {
  if (next.hold && next.hold->cause == Hold::Cause::kNothingToSave) {
    return Advice{step_for(next.hold->code()), "nothing to do, since " + describe(*next.hold)};
  }
  if (next.hold && next.hold->cause != Hold::Cause::kNoGain && !next.hold->is_of_stage()) {
    return Advice{step_for(next.hold->code(), next.hold->text),
                  concat("the store leaves this job's ranks alone, since ", describe(*next.hold),
                         "; georank store --forget ", for_shell(summary.program), " starts anew")};
  }
  if (summary.hold && summary.hold->cause == Hold::Cause::kControl) {
    return Advice{step_for(summary.hold->code()),
                  "keep these settings; " + describe(*summary.hold)};
  }
  if (next.is_in_doubt && summary.result_of_move() == Reason::kGains) {
    return Advice{
        "keep these settings; the store now times both orders, to be sure of a gain",
        "keep these settings; the store is not sure that placing saves time, so it now lets "
        "some runs keep the launcher's order, and times both"};
  }
  return std::nullopt;
}

/// What a finding must outweigh to be the next step. Nothing outweighs a risk to the answers, a
/// move that did harm or a bad setting.
double weight_of_placing(const Situation& run) {
  const Summary& summary = run.summary;
  const bool has_moved = summary.moved_ranks > 0;
  if (has_moved && (!run.profile.obstacle.empty() || summary.follows_placement ||
                    is_loss(summary.result_of_move().value_or(Reason::kGains)))) {
    return INFINITY;
  }
  if (!summary.fault().empty()) return INFINITY;
  const auto is_news = [](const std::optional<Hold>& hold) {
    return hold && !hold->is_of_stage() && hold->cause != Hold::Cause::kNoGain &&
           hold->cause != Hold::Cause::kNothingToSave;
  };
  const bool has_step = is_news(summary.hold) || (run.next && is_news(run.next->hold)) ||
                        has_moved || summary.predicted || run.without_kinds || run.gpu_cost ||
                        (summary.reason && is_for_other_ends(*summary.reason)) ||
                        !summary.is_complete;
  if (!has_step) return -1;
  return std::max(kNotableShareOfRun * summary.seconds.value_or(Seconds{}).run,
                  summary.predicted && summary.forecast ? summary.forecast->seconds : 0);
}

}  // namespace

Advice advise_on_placing(const Situation& situation) {
  const Summary& summary = situation.summary;
  const Ties& ties = situation.ties;
  const std::string& obstacle = situation.profile.obstacle;
  if (situation.without_kinds && ties.has_second_numbering() && summary.moved_ranks == 0) {
    return {step_for(code_of(OtherCause::kSecondNumbering), known_runtimes()[ties.runtime].name),
            concat(describe(ties, *situation.without_kinds),
                   summary.job_script.empty()
                       ? ", by a file from georank map"
                       : ", and georank report gives the lines for the job script")};
  }
  if (auto advice = by_the_store(summary, situation.next.value_or(NextOrder{}))) return *advice;
  if (summary.lacks_too_much_traffic() && obstacle == describe_missing_traffic(summary)) {
    return {step_for(Hold{Hold::Cause::kObstacle}.code(), "part of the traffic is not known"),
            "the gain of placing is not known, since " + obstacle};
  }
  if (summary.moved_ranks > 0 && !obstacle.empty()) {
    const std::string start = "check this run's results: ranks moved, but ";
    return {start + clipped(obstacle, kColumnsOfStep - start.size()),
            concat("check this run's results, and run without a pattern or a mapping: ranks were "
                   "moved, but ",
                   obstacle)};
  }
  Advice advice = summary.moved_ranks > 0 ? after_a_move(summary, how_to_place(situation))
                                          : without_a_move(situation);
  if (!summary.fault().empty()) advice.step = step_for(Hold{}.code());
  if (!situation.without_kinds || !obstacle.empty()) return advice;
  const std::string text = describe(ties, *situation.without_kinds);
  if (summary.moved_ranks > 0 ? !advice.text.empty() : summary.predicted.has_value()) {
    return {advice.step, concat(advice.text, "; ", text)};
  }
  return {step_for(code_of(OtherCause::kUnlikeProcesses), describe_causes(ties)), text};
}

const Finding* larger_finding(const Situation& situation) {
  const auto& findings = situation.summary.findings;
  const bool is_larger =
      !findings.empty() && findings[0].seconds.value_or(0) > weight_of_placing(situation);
  return is_larger ? findings.data() : nullptr;
}

std::string next_step(const Summary& summary) {
  if (!summary.advice.empty()) return summary.advice;
  const Advice advice = after_a_move(
      summary,
      in_same_words("run twice with only GEORANK_STORE=on, which learns from all of the traffic"));
  return advice.text.empty() ? advice.step : advice.text;
}

}  // namespace georank
