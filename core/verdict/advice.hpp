#pragma once

#include "core/verdict/situation.hpp"

namespace georank {

struct Advice {
  /// For the verdict. It fits one line, apart from any path.
  std::string step;
  /// For the report, with the reasons. Empty after a move that gained.
  std::string text;
};

/// What to do about placing, or why there is nothing to do.
Advice advise_on_placing(const Situation& situation);

/// The finding that is a larger matter than placing, if there is one.
const Finding* larger_finding(const Situation& situation);

/// The summary's advice, or else what its figures suggest.
std::string next_step(const Summary& summary);

/// Stands above a summary's `job_script`.
inline constexpr std::string_view kJobScriptTitle =
    "For the job script, with your program and its arguments in place of COMMAND:";

}  // namespace georank
