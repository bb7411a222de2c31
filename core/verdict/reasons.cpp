#include "core/verdict/reasons.hpp"

#include "core/base/text.hpp"

namespace georank {
namespace {

/// What a losing order does, to follow "would" or "made the job".
const char* harm_of(Reason loss) {
  switch (loss) {
    case Reason::kMoreOffNodeBytes:
      return "send more bytes between nodes";
    case Reason::kBusierLink:
      return "load its busiest link more";
    case Reason::kMoreMessages:
      return "send so many more messages between nodes that they cost more time than the bytes "
             "save";
    case Reason::kCostsMore:
    case Reason::kRanSlower:
      return "take longer to communicate";
    case Reason::kGains:
    case Reason::kGpuRule:
    case Reason::kAsked:
    case Reason::kGainsTooLittle:
      break;
  }
  return "";
}

}  // namespace

std::string describe_refusal(Reason reason, double least_gain) {
  if (is_loss(reason)) return concat("the best other order could make the job ", harm_of(reason));
  return concat("no order that georank can find is ", least_gain, "% better than the launcher's");
}

std::string describe_result(Reason reason) {
  return is_loss(reason) ? concat("did harm, since it made the job ", harm_of(reason))
                         : "gained nothing";
}

std::string describe(const Stop& stop) {
  if (stop.cause == Stop::Cause::kObstacle) return stop.obstacle;
  return stop.cause == Stop::Cause::kLosses ? "its placed runs did worse than the launcher's order"
                                            : "the program arranges its ranks by node";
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
  return concat(
      rule, ", at a cost of ", bytes, " in off-node traffic",
      hops == bytes ? "" : concat(" and ", hops, " in hops"),
      "; GEORANK_GPUS_PER_NODE=1 lifts that, if the program does not choose its GPU by its rank");
}

std::string describe_unknown_peers(double bytes) {
  return concat("georank could not find which ranks received ", human_bytes(bytes),
                " of its traffic");
}

std::string describe_gain(const EntryHead& head) {
  if (head.stop) return "stopped, since " + describe(*head.stop);
  if (head.off_node_before == head.off_node_after) return "keeps the launcher's order";
  return concat("off-node traffic ", percent_change(head.off_node_before, head.off_node_after),
                head.was_placed ? " in its last run" : " predicted");
}

std::string describe_recall(const std::optional<EntryHead>& head,
                            const std::optional<Profile>& profile) {
  if (!profile) {
    return head ? describe_gain(*head)
                : "nothing is known yet; the run keeps the launcher's order and is recorded";
  }
  return concat("placed by: ", profile->describe(), head ? "; " + describe_gain(*head) : "",
                profile->guess ? "; a guess: " + describe(*profile->guess) : "");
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
        "node, and no gain can be told");
  }
  return notes;
}

}  // namespace georank
