#include "core/probe/offsets.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/numbers.hpp"

namespace georank {
namespace {

using Trip = RoundTrips::Trip;

constexpr int kMostClasses = 3;
/// The trips are put into classes this often, and each time the offsets are adjusted so often.
constexpr int kSortings = 5;
constexpr int kSweeps = 6;

/// The values at which to cut `values` into so many classes, one cut at a time, each of which
/// leaves the least sum of squares.
std::vector<double> best_cuts(std::vector<double> values, int classes) {
  std::ranges::sort(values);
  std::vector<double> sums(values.size() + 1);
  std::partial_sum(values.begin(), values.end(), sums.begin() + 1);
  std::vector<int> bounds{0, length(values)};
  std::vector<double> cuts;
  while (length(bounds) <= classes) {
    std::pair best(0.0, 0);
    for (int part = 1; part < length(bounds); ++part) {
      const int begin = bounds[part - 1];
      const int end = bounds[part];
      for (int i = begin + 1; i < end; ++i) {
        const double step =
            (sums[end] - sums[i]) / (end - i) - (sums[i] - sums[begin]) / (i - begin);
        best = std::max(best, {step * step * (end - i) * (i - begin) / (end - begin), i});
      }
    }
    if (best.second == 0) break;
    bounds.insert(std::ranges::upper_bound(bounds, best.second), best.second);
    cuts.push_back(values[best.second]);
  }
  return cuts;
}

class Fit {
 public:
  Fit(std::span<const Trip> trips, int nodes) : trips_(trips), offsets_(nodes) {}

  /// With one class, this takes off all that can be put down to single nodes.
  const std::vector<double>& improve(int classes) {
    std::vector<double> net(trips_.size());
    std::vector<int> class_of_trip(trips_.size());
    for (int sorting = 0; sorting < (classes > 1 ? kSortings : 1); ++sorting) {
      std::ranges::transform(trips_, net.begin(),
                             [&](const Trip& trip) { return trip.less(offsets_); });
      const auto cuts = best_cuts(net, classes);
      std::ranges::transform(net, class_of_trip.begin(), [&](double seconds) {
        return static_cast<int>(
            std::ranges::count_if(cuts, [&](double cut) { return seconds >= cut; }));
      });
      for (int sweep = 0; sweep < kSweeps; ++sweep) adjust(class_of_trip);
    }
    const double usual = median_of(offsets_);
    for (double& offset : offsets_) offset -= usual;
    return offsets_;
  }

 private:
  struct Mean {
    void add(double more) { value += (more - value) / ++count; }
    double value = 0;
    int count = 0;
  };

  void adjust(const std::vector<int>& class_of_trip) {
    // Both ends of a trip take on its error at once, so neither takes all.
    constexpr double kShare = 0.7;
    std::array<Mean, kMostClasses> of_class{};
    for (int i = 0; i < length(trips_); ++i)
      of_class[class_of_trip[i]].add(trips_[i].less(offsets_));
    std::vector<Mean> errors(offsets_.size());
    for (int i = 0; i < length(trips_); ++i) {
      const double error = trips_[i].less(offsets_) - of_class[class_of_trip[i]].value;
      for (const int node : {trips_[i].pair.first, trips_[i].pair.second}) errors[node].add(error);
    }
    for (int node = 0; node < length(errors); ++node) offsets_[node] += kShare * errors[node].value;
  }

  std::span<const Trip> trips_;
  std::vector<double> offsets_;
};

}  // namespace

std::vector<std::vector<double>> guess_offsets(std::span<const Trip> trips, int nodes) {
  std::vector<std::vector<double>> guesses{std::vector<double>(nodes)};
  // A slow node must be taken off before the classes are found. But where one leaf has most nodes,
  // that would take the others for slow.
  for (const bool starts_with_nodes : {false, true}) {
    Fit fit(trips, nodes);
    if (starts_with_nodes) fit.improve(1);
    for (int classes = 2; classes <= kMostClasses; ++classes)
      guesses.push_back(fit.improve(classes));
  }
  return guesses;
}

}  // namespace georank
