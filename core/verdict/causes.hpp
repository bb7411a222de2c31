#pragma once

#include "core/verdict/situation.hpp"

/// The one cause for which a run was not placed, as a code and in the verdict's words.
namespace georank {

/// Those that are no Hold and no Reason.
enum class OtherCause {
  kFirstRun,
  kNotAsked,
  kOneNode,
  kNoTraffic,
  kUnlikeProcesses,
  kSecondNumbering,
  kGpuBlocks,
  kCutShort
};

std::string_view code_of(OtherCause cause);

/// Empty if ranks were moved.
std::string_view find_cause(const Situation& run);

/// Every code that this can give.
std::vector<std::string_view> all_causes();

/// What the verdict says of a cause after "next:". Some of these lead up to a `detail`, which is
/// cut to fit the line.
std::string step_for(std::string_view cause, std::string_view detail = "");

}  // namespace georank
