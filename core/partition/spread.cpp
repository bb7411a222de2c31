#include "core/partition/spread.hpp"

#include <algorithm>
#include <cmath>

namespace georank {
namespace {

/// A bar of a histogram holds at least one in this many routers, which bounds the number of bars.
constexpr int kMostBars = 32;

}  // namespace

Spread::Spread(const Points& points, std::span<const int> routers) {
  const int count = length(routers);
  std::vector<double> values(count);
  for (int axis = 0; axis < points.dimensions; ++axis) {
    std::ranges::transform(routers, values.begin(),
                           [&](int router) { return points[router][axis]; });
    std::ranges::sort(values);
    double sum = 0;
    for (int first = 0, end = 1; end <= count; ++end) {
      sum += values[end - 1];
      if (end < count && (values[end] == values[end - 1] || end - first < count / kMostBars)) {
        continue;
      }
      bars_.push_back({sum / (end - first), 1.0 * (end - first) / count});
      first = end;
      sum = 0;
    }
    begin_.push_back(length(bars_));
  }
}

double Spread::mean_hops(const Spread& other, int axis, double period) const {
  double mean = 0;
  for (const Bar& from : bars(axis)) {
    for (const Bar& to : other.bars(axis)) {
      const double hops = std::abs(from.coordinate - to.coordinate);
      mean += from.share * to.share * (period > 0 ? std::min(hops, period - hops) : hops);
    }
  }
  return mean;
}

double Spread::mean_hops(const Spread& other, std::span<const double> periods) const {
  double mean = 0;
  for (int axis = 0; axis < length(periods); ++axis) mean += mean_hops(other, axis, periods[axis]);
  return mean;
}

}  // namespace georank
