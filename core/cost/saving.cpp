#include "core/cost/saving.hpp"

#include <algorithm>
#include <limits>

namespace georank {
namespace {

/// No network that MPI runs on is taken to be slower than this: 10 Mbit/s, and 5 ms for a message.
constexpr Price kSlowestNetwork{5e-3, 8 / 10e6};

/// The truth is within these factors of what measured prices give.
constexpr double kLeastFactor = 0.5;
constexpr double kMostFactor = 2;
/// Other ranks' work can hide this share of a run's length in communication, or add as much to it.
constexpr double kHiddenShare = 0.1;

/// A collective's steps wait for each other and leave links idle, so its bytes take this share
/// longer than a probe's. It is what all-to-alls showed on the emulated cluster.
constexpr double kIdleShareOfCollectives = 0.25;

double share_saved(double before, double after) {
  return before > 0 ? std::max(1 - after / before, 0.0) : 0;
}

bool is_timed(const std::optional<Seconds>& run) { return run && run->mpi_most > 0; }

}  // namespace

// The rank with the most work must still do all of it. What the others spent in MPI beyond the
// rest of the run was waiting for it, and does not go away.
double time_at_stake(const std::optional<Seconds>& run) {
  if (!run || !is_timed(run)) return std::numeric_limits<double>::infinity();
  return std::max(run->mpi_least, run->work_most > 0 ? run->run - run->work_most : 0);
}

double most_to_save(const PricedMetrics& before, const std::optional<Seconds>& run) {
  return std::min(time_at_stake(run),
                  kSlowestNetwork.byte * before.volume + kSlowestNetwork.message * before.messages);
}

Saving forecast_saving(const Reading& claim, const std::optional<Seconds>& run,
                       bool are_prices_measured) {
  const PricedMetrics& before = claim.before;
  const PricedMetrics& after = claim.after;
  const double slowness = 1 + kIdleShareOfCollectives * before.modelled_off_node_volume /
                                  std::max(before.off_node_volume, 1.0);
  const auto saved = [&](Cost PricedMetrics::*pace, double Cost::*reading) {
    const double was = before.*pace.*reading;
    return std::min(slowness * was, time_at_stake(run)) * share_saved(was, after.*pace.*reading);
  };
  const auto [least, most] = std::minmax({saved(&PricedMetrics::busiest, &Cost::overlapped),
                                          saved(&PricedMetrics::busiest, &Cost::one_by_one),
                                          saved(&PricedMetrics::cost, &Cost::overlapped),
                                          saved(&PricedMetrics::cost, &Cost::one_by_one)});
  Saving saving{saved(&PricedMetrics::busiest, &Cost::overlapped), 0, 0, are_prices_measured};

  const double best_share =
      std::max({share_saved(before.off_node_volume, after.off_node_volume),
                share_saved(before.off_node_messages, after.off_node_messages),
                share_saved(before.max_latency, after.max_latency),
                share_saved(before.cost.overlapped, after.cost.overlapped)});
  saving.most = most_to_save(before, run) * std::min(kMostFactor * best_share, 1.0);
  if (are_prices_measured) {
    const double hidden = run && is_timed(run) ? kHiddenShare * run->run : 0;
    saving.least = std::max(kLeastFactor * least - hidden / 2, 0.0);
    saving.most = std::min(saving.most, kMostFactor * most + hidden);
  }
  saving.most = std::max(saving.most, saving.seconds);
  return saving;
}

}  // namespace georank
