#pragma once

#include "core/report/run_report.hpp"

namespace georank {

/// Two runs side by side: their time, traffic and hops, each as the job ran.
struct RunComparison {
  /// What the runs were, and anything that makes them hard to compare.
  std::vector<std::string> lines;
  std::vector<Listing> listings;
};

RunComparison compare_runs(const std::string& first_folder, const std::string& second_folder);

std::string comparison_as_text(const RunComparison& comparison);

}  // namespace georank
