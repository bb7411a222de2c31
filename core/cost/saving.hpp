#pragma once

#include "core/cost/readings.hpp"
#include "core/pattern/traffic.hpp"

namespace georank {

/// How much shorter a run would be if it were placed.
struct Saving {
  double seconds = 0;
  double least = 0;
  double most = 0;
  /// The network's prices were measured.
  bool is_measured = false;
  /// What the search in MPI_Init takes of all three, or 0 if that is not known.
  double search = 0;
};

/// The share of the time in the launcher's order that placing saves, with its 95% interval.
struct Estimate {
  double saved = 0;
  double least = 0;
  double most = 0;
  /// Of both orders.
  int runs = 0;

  [[nodiscard]] bool is_gain() const { return least > 0; }
  [[nodiscard]] bool is_loss() const { return most < 0; }
};

/// The part of a run that its communication could have cost, by its own times. Without those, it
/// is infinite.
double time_at_stake(const std::optional<Seconds>& run);

/// What no mapping could exceed, on any network.
double most_to_save(const PricedMetrics& before, const std::optional<Seconds>& run);

/// `run` has the times of the run in the launcher's order, if they are known.
Saving forecast_saving(const Reading& claim, const std::optional<Seconds>& run,
                       bool are_prices_measured);

}  // namespace georank
