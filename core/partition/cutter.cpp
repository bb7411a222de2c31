#include "core/partition/cutter.hpp"

#include <algorithm>
#include <cstdlib>

namespace georank {

Cutter::Cutter(const Points& points, const Orientation& orientation)
    : points_(points),
      axes_(orientation.axes.empty() ? sequence(points.dimensions) : orientation.axes) {}

double Cutter::reach(std::span<const int> items, int axis) const {
  double low = points_[items[0]][axis];
  double high = low;
  for (const int item : items) {
    low = std::min(low, points_[item][axis]);
    high = std::max(high, points_[item][axis]);
  }
  return high - low;
}

int Cutter::longest_axis(std::span<const int> items) const {
  int best = -1;
  double longest = 0;
  for (const int axis : axes_) {
    const double extent = reach(items, axis);
    // The margin keeps rounding errors from deciding between equals.
    if (extent <= longest * (1 + 1e-9)) continue;
    longest = extent;
    best = axis;
  }
  return best;
}

int Cutter::axis_in_turn(std::span<const int> items, int turn) const {
  for (int i = 0; i < length(axes_); ++i) {
    const int axis = axes_[(turn + i) % length(axes_)];
    if (reach(items, axis) > 0) return axis;
  }
  return -1;
}

void Cutter::cut(std::span<int> items, int count, int axis, Flips flips) {
  if (count <= 0 || count >= length(items)) return;
  if (axis < 0) {
    std::nth_element(items.begin(), items.begin() + count, items.end());
    return;
  }
  const double sign = ((flips >> axis) & 1) != 0 ? -1 : 1;
  const auto key = [&](int item) { return sign * points_[item][axis]; };
  keys_.resize(items.size());
  std::ranges::transform(items, keys_.begin(), key);
  std::nth_element(keys_.begin(), keys_.begin() + count, keys_.end());
  const double plane = keys_[count];

  const auto first_tie =
      std::partition(items.begin(), items.end(), [&](int item) { return key(item) < plane; });
  const int ties_needed = count - static_cast<int>(first_tie - items.begin());
  if (ties_needed == 0) return;
  const std::span<int> ties(first_tie, std::partition(first_tie, items.end(), [&](int item) {
                              return key(item) == plane;
                            }));
  cut(ties, ties_needed, longest_axis(ties), flips);
}

int first_level_apart(const Points& points, std::span<const int> sites) {
  const auto first = points[sites.front()];
  return static_cast<int>(std::ranges::mismatch(first, points[sites.back()]).in1 - first.begin());
}

int cut_between_switches(const Points& points, std::span<const int> sites, int wanted) {
  const int level = first_level_apart(points, sites);
  int best = -length(sites);
  for (int i = 1; i < length(sites); ++i) {
    const bool is_boundary = points[sites[i - 1]][level] != points[sites[i]][level];
    if (is_boundary && std::abs(i - wanted) < std::abs(best - wanted)) best = i;
  }
  return best;
}

}  // namespace georank
