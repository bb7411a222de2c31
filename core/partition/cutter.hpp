#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/pattern/points.hpp"

namespace georank {

/// Bit a is set if axis a runs backward.
using Flips = std::uint64_t;

/// A rotation and reflection of a set of points.
struct Orientation {
  /// The order in which axes are cut, or preferred among equals. Empty means 0, 1, 2, ...
  std::vector<int> axes;
  Flips flips = 0;
};

/// Cuts lists of points with planes.
class Cutter {
 public:
  Cutter(const Points& points, const Orientation& orientation);

  /// The axis along which the items reach furthest, or -1 if they all coincide.
  [[nodiscard]] int longest_axis(std::span<const int> items) const;

  /// The axis whose turn it is, or the next one along which the items differ, or -1.
  [[nodiscard]] int axis_in_turn(std::span<const int> items, int turn) const;

  /// Moves the `count` lowest items to the front. A plane of ties is cut in turn, along its own
  /// longest axis, so that both sides stay compact.
  void cut(std::span<int> items, int count, int axis, Flips flips);

 private:
  [[nodiscard]] double reach(std::span<const int> items, int axis) const;

  const Points& points_;
  std::vector<int> axes_;
  std::vector<double> keys_;
};

/// The highest level of a switched network at which `sites`, which are in order, are not together.
/// For a single site, the number of levels.
int first_level_apart(const Points& points, std::span<const int> sites);

/// Where to cut `sites`, which are in the order of a switched network, so as to follow the highest
/// switches that part them. The result is the boundary nearest to `wanted`.
int cut_between_switches(const Points& points, std::span<const int> sites, int wanted);

}  // namespace georank
