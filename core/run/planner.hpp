#pragma once

#include <optional>
#include <string>

#include "core/load/load.hpp"
#include "core/probe/probe.hpp"
#include "core/run/run.hpp"
#include "core/run/survey.hpp"

namespace georank {

/// Slot 0's work at start-up, between whose steps all ranks may probe the network.
class Planner {
 public:
  /// Fills `root` with the store, the log folder, and the machine as far as it is known.
  Planner(const Options& options, const Survey& survey, Run& root);

  [[nodiscard]] bool wants_probe() const;
  void take(const Probe& probe);

  /// Makes the run's plan, all but for a search. Any bad setting or file gives kGiveUp.
  void finish();

 private:
  void recall_probe();
  void settle_machine();
  void choose_step();
  std::vector<Profile> ask_store();
  void follow(Way way);

  const Options& options_;
  const Survey& survey_;
  Run& root_;
  JobMachine found_;
  std::string fault_;
};

}  // namespace georank
