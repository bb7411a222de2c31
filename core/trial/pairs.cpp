#include "core/trial/pairs.hpp"

#include <cmath>
#include <numbers>

#include "core/store/policy/estimate.hpp"

namespace georank {
namespace {

/// The bound that Student's t stays within with this chance. As a function of the angle whose
/// tangent is t over the root of `freedom`, its density is a power of the cosine.
double bound_of_t(double chance, int freedom) {
  constexpr int kSteps = 20'000;
  constexpr double kStep = std::numbers::pi / 2 / kSteps;
  std::vector<double> sums{0};
  for (int i = 0; i < kSteps; ++i) {
    sums.push_back(sums.back() + std::pow(std::cos((i + 0.5) * kStep), freedom - 1));
  }
  const auto steps = std::ranges::lower_bound(sums, chance * sums.back()) - sums.begin();
  return std::sqrt(freedom) * std::tan(static_cast<double>(steps) * kStep);
}

}  // namespace

Estimate estimate_from_pairs(std::span<const TimedPair> pairs, int ways) {
  const int count = length(pairs);
  double mean = 0;
  for (const auto& [native, placed] : pairs) mean += std::log(placed / native) / count;
  double squares = 0;
  for (const auto& [native, placed] : pairs)
    squares += std::pow(std::log(placed / native) - mean, 2);
  const double error = std::sqrt(squares / (count - 1) / count);
  return estimate_of_ratio(mean, bound_of_t(1 - kErrorRate / ways, count - 1) * error, 2 * count);
}

}  // namespace georank
