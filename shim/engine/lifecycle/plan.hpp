#pragma once

#include <optional>
#include <string>

#include "core/pattern/pattern.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/survey.hpp"

namespace georank::shim {

/// What the root decides at start-up, from the settings, the files and the survey.
struct Plan {
  enum class Step { kWaitForConstructors, kRecord, kApply, kSearch, kGiveUp };
  Step step = Step::kWaitForConstructors;
  /// The pattern to map, if the step is kSearch.
  Pattern pattern;
  /// Why the job keeps the launcher's order, if the step is kGiveUp.
  std::string fault;
};

/// Fills `root` with the machine, the log folder, and any mapping to apply. Any bad setting or file
/// gives kGiveUp.
Plan make_plan(const Options& options, const Survey& survey, Job::Root& root);

}  // namespace georank::shim
