#pragma once

#include <span>

#include "core/trial/answer.hpp"

namespace georank {

/// A line of the native runs and what a placed run has instead. Either may be empty.
struct Difference {
  std::string native;
  std::string placed;
};

struct TextComparison {
  std::vector<Difference> differences;
  /// How many of a native run's lines were compared, and how many were left out since they vary.
  int compared = 0;
  int left_out = 0;
};

/// Holds one text of the placed runs against that of the native runs, of which there must be one at
/// least. The order of lines does not count. A short number or a word can be the same in all native
/// runs by chance, so a difference in one counts only if most placed runs have it.
TextComparison compare_texts(std::span<const std::string_view> native,
                             std::span<const std::string_view> placed,
                             const std::vector<std::string>& hosts = {});

}  // namespace georank
