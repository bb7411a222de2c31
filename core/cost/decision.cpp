#include "core/cost/decision.hpp"

#include <cmath>

namespace georank {
namespace {

/// A mapping may raise the off-node bytes or the busiest link's load by this factor, which is about
/// the error of the sampled figures.
constexpr double kTolerance = 1.02;

/// A change of less than this many percent counts as none.
constexpr double kSmallestChange = 1;

}  // namespace

double percent_gain(const Metrics& before, const Metrics& after) {
  const auto inner_volume = [](const Metrics& metrics) {
    double sum = 0;
    for (const auto& level : metrics.inner_levels) sum += level.crossing_volume;
    return sum;
  };
  for (const auto& [from, to] : {std::pair(before.weighted_hops, after.weighted_hops),
                                 std::pair(before.off_node_volume, after.off_node_volume),
                                 std::pair(inner_volume(before), inner_volume(after))}) {
    // Sums of the same volumes in another order differ in their last bits.
    if (std::abs(from - to) > 1e-9 * from) return from > 0 ? 100 * (1 - to / from) : -100;
  }
  return 0;
}

bool would_harm(const Metrics& before, const Metrics& after) {
  return after.off_node_volume > kTolerance * before.off_node_volume ||
         after.max_latency > kTolerance * before.max_latency;
}

bool did_harm(const Metrics& before, const Metrics& after) {
  return percent_gain(before, after) < -kSmallestChange ||
         after.off_node_volume > (1 + 0.03) * before.off_node_volume;
}

bool did_gain(const Metrics& before, const Metrics& after) {
  return !did_harm(before, after) && percent_gain(before, after) >= kSmallestChange;
}

}  // namespace georank
