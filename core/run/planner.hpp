#pragma once

#include <optional>
#include <string>

#include "core/load/load.hpp"
#include "core/pattern/pattern.hpp"
#include "core/probe/probe.hpp"
#include "core/run/run.hpp"
#include "core/run/survey.hpp"

namespace georank {

/// What the root decides at start-up, from the settings, the files and the survey.
struct Plan {
  enum class Step { kWaitForConstructors, kRecord, kApply, kSearch, kGiveUp };
  Step step = Step::kWaitForConstructors;
  /// The pattern to map, if the step is kSearch.
  Pattern pattern;
  /// Why the job keeps the launcher's order, if the step is kGiveUp.
  std::string fault;
};

/// Slot 0's work at start-up, between whose steps all ranks may probe the network.
class Planner {
 public:
  /// Fills `root` with the store, the log folder, and the machine as far as it is known.
  Planner(const Options& options, const Survey& survey, Run& root);

  [[nodiscard]] bool wants_probe() const;
  void take(const Probe& probe);

  /// Gives `root` any mapping to apply. Any bad setting or file gives kGiveUp.
  Plan finish();

 private:
  void recall_probe();
  void settle_machine();

  const Options& options_;
  const Survey& survey_;
  Run& root_;
  JobMachine found_;
  std::string fault_;
};

}  // namespace georank
