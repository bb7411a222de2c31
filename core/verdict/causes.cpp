#include "core/verdict/causes.hpp"

namespace georank {
namespace {

constexpr auto kOtherCodes = std::to_array<std::string_view>(
    {"first-run", "not-asked", "one-node", "no-traffic", "unlike-slots", "second-numbering",
     "gpu-blocks", "cut-short"});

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
    if (run.without_kinds) return code_of(OtherCause::kUnlikeSlots);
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

}  // namespace georank
