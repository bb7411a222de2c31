#pragma once

#include "core/logs/summary.hpp"

namespace georank {

/// What a verdict needs beside the summary. Each text may be empty.
struct Farewell {
  /// As in Advice.
  std::string step;
  bool was_guess = false;
  std::string recorded_file = {};
  std::string log_folder = {};
};

/// The verdict as a job prints it: what happened, the traffic, the time, the next step and the
/// files. Apart from paths, no line is wider than kColumns.
std::vector<std::string> closing_lines(const Summary& summary, const Farewell& farewell);

}  // namespace georank
