#pragma once

#include <optional>
#include <string>

#include "core/cost/saving.hpp"

namespace georank {

struct Scores {
  std::string pattern;
  std::string machine;
  /// Of the launcher's order.
  PricedMetrics launcher;
  /// Of the mapping, if there is one.
  std::optional<PricedMetrics> mapped;
  /// The volumes are bytes, so the cost is in seconds.
  bool is_in_bytes = false;
  std::optional<Saving> forecast = std::nullopt;
};

std::string scores_as_table(const Scores& scores);

}  // namespace georank
