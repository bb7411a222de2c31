#pragma once

#include "core/verdict/advice.hpp"

/// The one cause for which a run was not placed, as a code.
namespace georank {

/// Those that are no Hold and no Reason.
enum class OtherCause {
  kFirstRun,
  kNotAsked,
  kOneNode,
  kNoTraffic,
  kUnlikeSlots,
  kSecondNumbering,
  kGpuBlocks,
  kCutShort
};

std::string_view code_of(OtherCause cause);

/// Empty if ranks were moved.
std::string_view find_cause(const Situation& run);

/// Every code that this can give.
std::vector<std::string_view> all_causes();

}  // namespace georank
