#include "core/store/policy/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace georank {
namespace {

/// The interval is narrowest for effects of about this many standard deviations of a single run.
constexpr double kLikelyEffect = 2;
/// A run counts as at most this many median deviations from the others, so that a straggler does
/// not hide an effect. That takes this many spare runs, since fewer tell too little of the noise.
constexpr double kMostDeviations = 3.5;
constexpr int kLeastRunsToClip = 8;
/// With fewer runs of an order, one straggler among them would pass for an effect.
constexpr int kLeastRunsOfOrder = 3;
/// No clock is trusted to show a smaller share, and a wider interval says nothing.
constexpr double kLeastHalfWidth = 0.005;
constexpr double kMostHalfWidth = 2;

struct Sample {
  bool is_placed;
  double value;
  double weight = 1;
  double residual = 0;
};
/// The runs that had the same chance to be a control. Only those can be held against each other.
using Group = std::vector<Sample>;

std::vector<Group> groups_of(Runs runs) {
  std::erase_if(runs, [](const RunRecord* run) {
    return run->control_chance <= 0 || run->control_chance >= 1;
  });
  // A run whose search found nothing to move still paid for it, and so counts as placed.
  if (std::ranges::none_of(runs, &RunRecord::was_placed)) return {};
  const auto [least, most] = std::ranges::minmax(runs, {}, &RunRecord::work);
  const bool is_per_byte = least->work > 0 && !is_same_work(least->work, most->work);
  std::map<double, Group> by_chance;
  for (const RunRecord* run : runs) {
    by_chance[run->control_chance].push_back(
        {!run->is_control, std::log(run->seconds.run / (is_per_byte ? run->work : 1))});
  }
  std::vector<Group> groups;
  for (auto& [chance, group] : by_chance) {
    const auto placed = std::ranges::count_if(group, &Sample::is_placed);
    if (placed > 0 && placed < length(group)) groups.push_back(std::move(group));
  }
  return groups;
}

struct Fit {
  double shift = 0;
  /// The shift's variance is that of one run over this.
  double information = 0;
};

/// By weighted least squares, with a level for each group. It sets the residuals.
Fit fit(std::vector<Group>& groups) {
  Fit result;
  std::vector<std::array<double, 2>> levels;
  for (const Group& group : groups) {
    std::array<double, 2> weights{};
    std::array<double, 2> sums{};
    for (const Sample& sample : group) {
      weights[sample.is_placed ? 1 : 0] += sample.weight;
      sums[sample.is_placed ? 1 : 0] += sample.weight * sample.value;
    }
    const double all = weights[0] + weights[1];
    result.information += weights[0] * weights[1] / all;
    result.shift += (weights[0] * sums[1] - weights[1] * sums[0]) / all;
    levels.push_back({(sums[0] + sums[1]) / all, weights[1] / all});
  }
  result.shift /= result.information;
  for (int i = 0; i < length(groups); ++i) {
    const auto [mean, placed_share] = levels[i];
    for (Sample& sample : groups[i]) {
      sample.residual =
          sample.value - mean - result.shift * ((sample.is_placed ? 1 : 0) - placed_share);
    }
  }
  return result;
}

/// The bound on Student's t that holds at all looks together. It inverts the Bayes factor of a
/// normal prior on the effect, which is a martingale if the hypothesis is true.
std::optional<double> bound_for_all_looks(double information, int freedom) {
  const double shrinkage = 1 / (1 + kLikelyEffect * kLikelyEffect * information);
  const double limit = std::pow(kErrorRate * kErrorRate * shrinkage, 1.0 / (freedom + 1));
  if (limit <= shrinkage) return std::nullopt;
  return std::sqrt(freedom * (1 - limit) / (limit - shrinkage));
}

}  // namespace

Estimate estimate_of_ratio(double logarithm, double half_width, int runs) {
  const double width = std::clamp(half_width, kLeastHalfWidth, 10.0);
  return {1 - std::exp(logarithm), 1 - std::exp(logarithm + width), 1 - std::exp(logarithm - width),
          runs};
}

// This is Huber's estimator, by reweighting.
std::optional<Estimate> estimate(const Runs& runs) {
  constexpr int kSteps = 5;
  std::vector<Group> groups = groups_of(runs);
  std::vector<Sample*> samples;
  for (Group& group : groups) {
    for (Sample& sample : group) samples.push_back(&sample);
  }
  const int freedom = length(samples) - length(groups) - 1;
  const auto placed = std::ranges::count_if(samples, &Sample::is_placed);
  if (std::min<std::int64_t>(placed, length(samples) - placed) < kLeastRunsOfOrder)
    return std::nullopt;
  auto [shift, information] = fit(groups);
  double clip = INFINITY;
  for (int step = 0; step < kSteps && freedom >= kLeastRunsToClip; ++step) {
    std::vector<double> sizes;
    sizes.reserve(samples.size());
    for (const Sample* sample : samples) sizes.push_back(std::abs(sample->residual));
    clip = std::max(kMostDeviations * median_of(sizes), kLeastHalfWidth);
    for (Sample* sample : samples)
      sample->weight = clip / std::max(clip, std::abs(sample->residual));
    shift = fit(groups).shift;
  }
  double squares = 0;
  double inside = 0;
  for (const Sample* sample : samples) {
    squares += std::pow(std::min(std::abs(sample->residual), clip), 2);
    inside += std::abs(sample->residual) <= clip ? 1 : 0;
  }
  const double error = std::sqrt(squares / freedom / information) * length(samples) / inside;
  const auto bound = bound_for_all_looks(information, freedom);
  if (!bound || *bound * error > kMostHalfWidth) return std::nullopt;
  return estimate_of_ratio(shift, *bound * error, length(samples));
}

}  // namespace georank
