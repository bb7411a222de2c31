#pragma once

#include <optional>
#include <string>

#include "core/metrics/metrics.hpp"

namespace georank {

struct Scores {
  std::string pattern;
  std::string machine;
  /// Of the launcher's order.
  Metrics launcher;
  /// Of the mapping, if there is one.
  std::optional<Metrics> mapped;
};

std::string scores_as_table(const Scores& scores);

}  // namespace georank
