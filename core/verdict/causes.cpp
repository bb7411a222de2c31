#include "core/verdict/causes.hpp"

namespace georank {
namespace {

constexpr auto kOtherCodes = std::to_array<std::string_view>(
    {"first-run", "not-asked", "one-node", "no-traffic", "unlike-processes", "second-numbering",
     "gpu-blocks", "cut-short"});

/// docs/troubleshooting.md quotes each of these.
// clang-format off
constexpr auto kSteps = std::to_array<std::pair<std::string_view, std::string_view>>({
  {"first-run", "run again, since the store has learned from this run"},
  {"not-asked", "set GEORANK_STORE=on and run twice"},
  {"watching", "run georank trial; GEORANK_PLACE=never lets georank only watch"},
  {"unproven", "run georank trial; GEORANK_PLACE=proven places only what a trial found faster"},
  {"control", "keep these settings; this run kept the launcher's order as a control"},
  {"one-node", "all ranks are on one node; GEORANK_RANKS_PER_NODE=N tries the job on emulated nodes"},
  {"no-traffic", "nothing to do, since no traffic between ranks was seen"},
  {"nothing-to-save", "nothing to do, since the job spends too little time on its messages"},
  {"no-gain", "nothing to do, since no other order is clearly better"},
  {"gains-too-little", "nothing to do, since no other order is clearly better"},
  {"more-off-node-bytes", "nothing to do, since another order could send more bytes between nodes"},
  {"busier-link", "nothing to do, since another order could load the busiest link more"},
  {"costs-more", "nothing to do, since another order could take longer to communicate"},
  {"fuller-node", "nothing to do, since another order would overload a node"},
  {"more-messages", "fewer bytes would take more messages; georank trial shows whether that pays"},
  {"unlike-processes", "ranks cannot trade places, since "},
  {"second-numbering", "only the launcher can place the ranks, because of "},
  {"gpu-blocks", "keeping ranks beside their GPUs costs the gain; georank report says more"},
  {"obstacle", "ranks must not move, since "},
  {"answers-differ", "leave the ranks alone, since a trial found that the answers differ"},
  {"slower", "leave the ranks alone, since placed runs were measured to be slower"},
  {"follows-placement", "leave the ranks alone, since the program arranges them by node"},
  {"no-repeat", "nothing to do, since the traffic differs from run to run"},
  {"more-traffic", "the store pauses, since placed runs sent more between nodes"},
  {"death-check", "the last placed run died early, so one run keeps the launcher's order"},
  {"died-early", "the store pauses, since a placed run died early"},
  {"cut-short", "let the job run on, since its traffic has not settled yet"},
  {"fault", "correct the setting or file that the warning above names"},
});
// clang-format on

bool is_refusal(Reason reason) {
  return reason >= Reason::kGainsTooLittle && reason != Reason::kMoreOnWires;
}

}  // namespace

std::string_view code_of(OtherCause cause) { return kOtherCodes[static_cast<int>(cause)]; }

std::string_view find_cause(const Situation& run) {
  const Summary& summary = run.summary;
  const auto& hold = summary.hold;
  if (summary.moved_ranks > 0) return "";
  if (hold && !hold->is_of_stage() && hold->cause != Hold::Cause::kObstacle) return hold->code();
  if (run.ties.has_second_numbering() && run.without_kinds)
    return code_of(OtherCause::kSecondNumbering);
  if (!run.profile.obstacle.empty() || hold == Hold::Cause::kObstacle)
    return Hold{Hold::Cause::kObstacle}.code();
  // What the `place` setting holds back is a cause only where the job could have gained.
  const bool could_gain =
      summary.predicted || (summary.reason && is_for_other_ends(*summary.reason));
  if (!could_gain) {
    if (run.without_kinds) return code_of(OtherCause::kUnlikeProcesses);
    if (run.gpu_cost) return code_of(OtherCause::kGpuBlocks);
    if (summary.nodes == 1) return code_of(OtherCause::kOneNode);
    if (summary.reason && is_refusal(*summary.reason)) return code_of(*summary.reason);
    if (!summary.is_complete) return code_of(OtherCause::kCutShort);
    if (!run.profile.has_pattern()) return code_of(OtherCause::kNoTraffic);
    if (run.has_too_little_at_stake) return Hold{Hold::Cause::kNothingToSave}.code();
  }
  if (hold) return hold->code();
  return code_of(!run.options.store.empty() || run.has_recorded_file ? OtherCause::kFirstRun
                                                                     : OtherCause::kNotAsked);
}

std::vector<std::string_view> all_causes() {
  std::vector<std::string_view> codes(Hold::kCodes.begin(), Hold::kCodes.end());
  for (const std::string_view code : kReasonCodes) {
    if (is_refusal(reason_of_code(code).value_or(Reason::kGains))) codes.push_back(code);
  }
  codes.insert(codes.end(), kOtherCodes.begin(), kOtherCodes.end());
  return codes;
}

std::string step_for(std::string_view cause, std::string_view detail) {
  const auto* const found =
      std::ranges::find(kSteps, cause, &std::pair<std::string_view, std::string_view>::first);
  const std::string_view start = found != kSteps.end() ? found->second : "";
  return concat(start, start.ends_with(' ') ? clipped(detail, kColumnsOfStep - start.size()) : "");
}

}  // namespace georank
