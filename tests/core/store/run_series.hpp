#pragma once

#include <cmath>
#include <numbers>

#include "core/base/random.hpp"
#include "core/store/policy/next_order.hpp"

/// Seeded series of one job's runs with made-up times, which follow the store's policy.
namespace georank::test {

inline double normal(Random& random) {
  return std::sqrt(-2 * std::log(1 - random.fraction())) *
         std::cos(2 * std::numbers::pi * random.fraction());
}

/// What 200 runs have come to.
struct Series {
  bool has_claimed = false;
  /// The last interval that the store gave.
  std::optional<Estimate> saving;
  int placed = 0;
  bool has_stopped = false;
};

/// Times have 10% of noise, and one run in 20 takes 1.5 to 3 times as long. After one run in 10 the
/// input changes, and with it the work, by up to a factor of 4, and the time for each byte.
inline Series run_series(double true_saving, double control, std::uint64_t seed) {
  Random random(seed);
  Series series;
  std::vector<RunRecord> records(200, RunRecord{.nodes = 4});
  Outlook outlook;
  double work = 1;
  double pace = 100;
  for (RunRecord& run : records) {
    const NextOrder order = next_order(outlook, run, control);
    series.saving = order.saving;
    series.has_claimed |= order.saving && (order.saving->is_gain() || order.saving->is_loss());
    series.has_stopped = order.hold.has_value();
    if (random.below(10) == 0) {
      work = std::pow(4, random.fraction() - 0.5);
      pace = 100 * std::exp(0.05 * normal(random));
    }
    run.control_chance = order.control_chance;
    run.is_control = random.fraction() < run.control_chance;
    run.was_placed = order.patterns > 0 && !order.hold && !run.is_control;
    series.placed += run.was_placed ? 1 : 0;
    run.ending = RunRecord::Ending::kFinished;
    run.written = length(outlook.runs) + 1;
    run.work = work;
    run.seconds.run = work * pace * std::exp(0.1 * normal(random)) *
                      (run.was_placed ? 1 - true_saving : 1) *
                      (random.below(20) == 0 ? 1.5 + 1.5 * random.fraction() : 1);
    outlook.runs.push_back(&run);
    outlook.entries = {&run};
  }
  return series;
}

/// Shares of all series, and the median of their placed runs.
struct SeriesFigures {
  double claimed = 0;
  double covered = 0;
  double stopped = 0;
  double placed = 0;
};

inline SeriesFigures run_many_series(double true_saving, double control, int count) {
  SeriesFigures figures;
  std::vector<double> placed;
  for (int seed = 1; seed <= count; ++seed) {
    const Series series = run_series(true_saving, control, Random(seed).next());
    const bool is_covered =
        series.saving && series.saving->least <= true_saving && true_saving <= series.saving->most;
    figures.claimed += series.has_claimed ? 1.0 / count : 0;
    figures.covered += is_covered ? 1.0 / count : 0;
    figures.stopped += series.has_stopped ? 1.0 / count : 0;
    placed.push_back(series.placed);
  }
  figures.placed = median_of(placed);
  return figures;
}

}  // namespace georank::test
