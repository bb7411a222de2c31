#include "core/verdict/reasons.hpp"

#include <cmath>

#include "core/base/text.hpp"

namespace georank {
namespace {

/// What a losing order does, to follow "would" or "made the job".
const char* harm_of(Reason loss) {
  switch (loss) {
    case Reason::kMoreOffNodeBytes:
    case Reason::kMoreOnWires:
      return "send more bytes between nodes";
    case Reason::kBusierLink:
      return "load its busiest link more";
    case Reason::kMoreMessages:
      return "send so many more messages between nodes that they cost more time than the bytes "
             "save";
    case Reason::kFullerNode:
      return "put more work, memory or output on one node than any has now";
    case Reason::kCostsMore:
      return "take longer to communicate";
    case Reason::kGains:
    case Reason::kGpuRule:
    case Reason::kSpreadsWork:
    case Reason::kAsked:
    case Reason::kGainsTooLittle:
      break;
  }
  return "";
}

std::string list_variables(const Ties& ties) { return clipped(join(ties.variables, ","), 500); }

std::string describe_tie(Tie tie, const Ties& ties) {
  switch (tie) {
    case Tie::kRuntime:
      return "the program uses " + known_runtimes()[ties.runtime].describe();
    case Tie::kProgram:
      return "the processes run different executables";
    case Tie::kArguments:
      return "the processes have different arguments";
    case Tie::kFolder:
      return "the processes have different working folders";
    case Tie::kFolderOnNode:
      return "each node has a working folder of its own";
    case Tie::kPathOnNode:
      return "a path in the program's arguments is each node's own";
    case Tie::kVariables:
      return "the environments differ in " + list_variables(ties);
    case Tie::kInput:
      return "the processes have different standard input";
    case Tie::kMemory:
      return "the processes were granted different amounts of memory";
    case Tie::kCores:
      return "the processes have different numbers of cores";
    case Tie::kGpus:
      return "the processes see different numbers of GPUs";
    case Tie::kNode:
      return "the nodes differ in their processors or their memory";
  }
  return "";
}

}  // namespace

std::string describe_refusal(Reason reason, double least_gain) {
  if (is_loss(reason))
    return concat("by the model, the best other order could make the job ", harm_of(reason));
  return concat("no order that georank can find is ", least_gain, "% better than the launcher's");
}

std::string describe_result(Reason reason, bool is_worst_case) {
  if (!is_loss(reason)) return "gained nothing";
  const bool is_counted =
      (reason == Reason::kMoreOffNodeBytes && !is_worst_case) || reason == Reason::kMoreOnWires;
  return is_counted ? concat("did harm, since it made the job ", harm_of(reason))
                    : concat("could, by the model, make the job ", harm_of(reason),
                             ", which only georank trial can measure");
}

std::string describe(const Hold& hold) {
  const std::string retry = concat("; placing is tried again after ", hold.runs_left,
                                   hold.runs_left == 1 ? " more run" : " more runs");
  switch (hold.cause) {
    case Hold::Cause::kMoreTraffic:
      return "its placed runs did worse than the launcher's order, by their traffic" + retry;
    case Hold::Cause::kFollowsPlacement:
      return "the program arranges its ranks by node" + retry;
    case Hold::Cause::kDeath:
      return "a placed run died early, and the next lived in the launcher's order" + retry;
    case Hold::Cause::kObstacle:
      return hold.text + "; placing is tried again after a whole run without that";
    case Hold::Cause::kNoRepeat:
      return "its traffic differs from run to run; placing is tried again once a pattern repeats";
    case Hold::Cause::kDeathCheck:
      return "the last placed run died early";
    case Hold::Cause::kAnswersDiffer:
      return "a trial found that the program's answers differ when its ranks are moved";
    case Hold::Cause::kSlower:
      return "its placed runs were measured to be slower; a new trial can take that back";
    case Hold::Cause::kNothingToSave:
      return "by its measured times, no order could save 1% of the run or pay for the search "
             "(GEORANK_LEAST_GAIN=0 moves its ranks all the same)";
    case Hold::Cause::kNoGain:
      return "no order that georank can find gains on these nodes";
    case Hold::Cause::kControl:
      return "this run was chosen at random as a control, against which placed runs are timed";
    case Hold::Cause::kWatching:
      return "GEORANK_PLACE=never lets georank only watch";
    case Hold::Cause::kUnproven:
      return "GEORANK_PLACE=proven asks for a trial that finds this program faster";
    case Hold::Cause::kFault:
      break;
  }
  return hold.text;
}

std::string describe(const Estimate& saving) {
  const auto percent = [](double share) {
    return fixed(100 * share, std::abs(share) < 0.0995 ? 1 : 0) + '%';
  };
  if (saving.is_gain() || saving.is_loss()) {
    const double sign = saving.is_gain() ? 1 : -1;
    const auto [least, most] = std::minmax({sign * saving.least, sign * saving.most});
    return concat(saving.is_gain() ? "saves " : "adds ", percent(sign * saving.saved),
                  saving.is_gain() ? " of" : " to", " the time (95% interval: ", percent(least),
                  " to ", percent(most), ')');
  }
  return concat("makes no clear difference (95% interval: from ", percent(-saving.least),
                " more time to ", percent(saving.most), " less)");
}

std::string describe(const GuessOrigin& guess) {
  const char* const source = guess.rule == GridRule::kArguments    ? "the program's arguments"
                             : guess.rule == GridRule::kDimsCreate ? "MPI_Dims_create"
                                                                   : "a near-cubic factorisation";
  return concat("its grid comes from ", source, ", and its stencil from a run of ",
                guess.model_ranks, " ranks");
}

std::string describe(const GpuCost& cost) {
  const std::string rule =
      concat(cost.is_even ? "each node has every value"
                          : "each node keeps the launcher's count of each value",
             " of rank mod ", cost.gpus, " for its GPUs");
  if (cost.is_free) return rule + ", at no cost to the network; GEORANK_GPUS_PER_NODE=1 lifts that";
  const auto& [without, with] = cost.change;
  const std::string bytes = percent_change(without.off_node_volume, with.off_node_volume);
  const std::string hops = percent_change(without.weighted_hops, with.weighted_hops);
  const std::string price = without.off_node_volume > 0 ? concat(bytes, " in off-node traffic")
                                                        : "all of the off-node traffic";
  return concat(
      rule, ", at a cost of ", price, hops == bytes ? "" : concat(" and ", hops, " in hops"),
      "; GEORANK_GPUS_PER_NODE=1 lifts that, unless the program chooses its GPU by its rank in "
      "MPI_COMM_WORLD");
}

std::string describe_causes(const Ties& ties) {
  std::vector<std::string> causes;
  for (const Tie tie : ties.found) causes.push_back(describe_tie(tie, ties));
  return join(causes, ", and ");
}

std::string describe(const Ties& ties, const Reading& without_kinds) {
  const std::string variables = list_variables(ties);
  const auto& [tied, untied] = without_kinds;
  const std::string gain =
      concat("the cost of communication could fall by ",
             fixed(100 * (1 - untied.cost.overlapped / tied.cost.overlapped), 0), '%');
  if (ties.has_second_numbering()) {
    return concat(gain, ", but ", describe_tie(Tie::kRuntime, ties),
                  "; the launcher can place its ranks");
  }
  const std::string lift = ties.found.contains(Tie::kVariables)
                               ? concat("; if any rank can do with any process's value, add ",
                                        variables, " to GEORANK_IGNORE_VARIABLES")
                               : "; if any rank can do its job in any process, GEORANK_MAPPING "
                                 "applies a mapping from georank map as it is";
  return concat(gain, ", but ranks move only between processes that are alike, and ",
                describe_causes(ties), lift);
}

std::string describe_launchers_gain(const Reading& claim) {
  return concat(
      "the launcher has placed the ranks; against blocks of consecutive ranks, off-node traffic "
      "is ",
      percent_change(claim.before.off_node_volume, claim.after.off_node_volume));
}

std::string describe_unexpected_gpu() {
  return "this run used a GPU though the recorded one did not, so its ranks were moved without "
         "regard to their GPUs; GEORANK_GPUS_PER_NODE prevents that";
}

std::string describe_missing_traffic(const Summary& summary) {
  if (summary.paused_bytes >= summary.unattributed_bytes) {
    return concat(
        "the program sent ", human_bytes(summary.paused_bytes), " in ",
        exact(summary.paused_messages),
        " calls while it had paused the logs with MPI_Pcontrol, so its pattern is known only in "
        "part (with GEORANK_TRAFFIC=off, georank learns from all of it)");
  }
  return concat("georank could not find which ranks received ",
                human_bytes(summary.unattributed_bytes), " of its traffic");
}

std::string describe_leaving(std::string_view setting) {
  return concat("the launcher lets ranks exit without MPI_Finalize",
                setting.empty() ? "" : concat(" (", setting, ')'),
                ", and a message to such a rank would hang the job; so this run leaves no logs, "
                "records no profile and does not use the store");
}

std::string describe_gain(const RunRecord& run, const NextOrder& order) {
  std::vector<std::string> gains;
  if (run.off_node.before != run.off_node.after) {
    gains.push_back("off-node traffic " + percent_change(run.off_node.before, run.off_node.after));
  }
  for (const auto& [name, before, after] : run.other_gains) {
    gains.push_back(concat(name, ' ', percent_change(before, after)));
  }
  if (!gains.empty()) gains[0] += run.was_placed ? " in its last run" : " predicted";
  if (run.reason == Reason::kSpreadsWork) gains.emplace_back("spreads uneven work");
  if (run.reason == Reason::kGpuRule) gains.emplace_back("uses the GPUs evenly");
  std::vector<std::string> parts{join(gains, ", ")};
  if (order.saving) {
    parts.push_back(
        concat("measured over ", order.saving->runs, " runs, placing ", describe(*order.saving)));
  }
  if (const std::string cause = describe_cause(run, order); !cause.empty()) {
    parts.push_back("keeps the launcher's order, since " + cause);
  }
  std::erase(parts, "");
  return parts.empty() ? "is placed if a search finds a gain" : join(parts, "; ");
}

std::string describe_cause(const RunRecord& run, const NextOrder& order) {
  if (order.hold && order.hold != Hold::Cause::kNoGain) return describe(*order.hold);
  if (order.way != Way::kLeastCost) return "";
  if (run.reason && is_loss(*run.reason)) return describe_refusal(*run.reason, 0);
  if (order.hold || run.reason == Reason::kGainsTooLittle)
    return describe(Hold{Hold::Cause::kNoGain});
  return run.nodes == 1 && !run.reason ? "all of its ranks were on one node" : "";
}

std::string describe(const Counts& counts) {
  std::string text = concat(counts.placed, " of ", counts.runs, counts.runs == 1 ? " run" : " runs",
                            counts.placed == 1 ? " was placed" : " were placed");
  if (counts.placed == 0) return text;
  return concat(text, ", which sent ", human_bytes(std::abs(counts.bytes_saved)),
                counts.bytes_saved < 0 ? " more" : " less", " between nodes");
}

std::string describe(const StoreRun::Recall& recall) {
  const auto& [order, profiles, last] = recall;
  if (profiles.empty()) {
    if (last) return describe_gain(*last, order);
    return order.hold
               ? "keeps the launcher's order, since " + describe(*order.hold)
               : "no such job is known yet; the run keeps the launcher's order and is recorded";
  }
  const Profile& first = profiles[0];
  return concat("placed by: ", first.describe(), last ? "; " + describe_gain(*last, order) : "",
                first.guess ? "; a guess: " + describe(*first.guess) : "",
                profiles.size() > 1 ? concat("; only by an order that gains under all ",
                                             profiles.size(), " patterns that fit")
                                    : "");
}

std::string describe(const Saving& saving) {
  const std::string about = "about " + human_seconds(saving.seconds);
  if (saving.is_measured)
    return concat(about, " (", human_seconds(saving.least), " to ", human_seconds(saving.most),
                  ')');
  return concat(about, " on a network of ", fixed(8e-9 / Prices()[Level::kNode].byte, 0),
                " Gbit/s, and up to ", human_seconds(saving.most), " on a slow one");
}

std::string describe_failure() {
  return "the program has failed before its traffic settled, so the store will not place the next "
         "job by this run";
}

std::string describe_start(const Mapping& mapping, std::string_view placed_by) {
  int moved = 0;
  for (int rank = 0; rank < length(mapping); ++rank) moved += mapping[rank] != rank ? 1 : 0;
  return concat("starting with ", moved, " of ", mapping.size(), " ranks moved, by ", placed_by);
}

std::string describe_move(std::string_view constructor, const Pattern& pattern,
                          const Reading& claim) {
  return concat(constructor, " moved ranks for a ", pattern.describe(), ": off-node edges ",
                claim.before.off_node_edges, " -> ", claim.after.off_node_edges,
                " (GEORANK_REORDER=none prevents this)");
}

std::vector<std::string> describe(const AppliedPattern& applied, const Assessment& assessment) {
  std::vector<std::string> notes;
  if (applied.guess) {
    const char* const outcome = !assessment.is_borne_out ? ""
                                : *assessment.is_borne_out
                                    ? ", and the traffic bore it out"
                                    : ", and the traffic did not bear it out";
    notes.push_back(concat("the pattern was a guess", outcome, ": ", describe(*applied.guess)));
  }
  if (assessment.follows_placement) {
    notes.emplace_back(
        "the traffic follows the nodes and not the ranks, so the program arranges its own ranks by "
        "node, and its gain is not known");
  }
  return notes;
}

}  // namespace georank
