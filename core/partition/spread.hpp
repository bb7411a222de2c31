#pragma once

#include <span>
#include <vector>

#include "core/pattern/points.hpp"

namespace georank {

/// How a set of routers is spread along each axis of a torus or mesh. Hops add up over the axes, so
/// this is all that the mean hops between two sets depend on.
///
/// `periods` holds, for each axis, the length of its ring, or 0 if it does not wrap around.
class Spread {
 public:
  Spread() = default;
  Spread(const Points& points, std::span<const int> routers);

  /// The mean hops along one axis between a router of this set and one of `other`. This is exact
  /// unless a set has very many different coordinates on the axis.
  [[nodiscard]] double mean_hops(const Spread& other, int axis, double period) const;
  /// The same along all axes.
  [[nodiscard]] double mean_hops(const Spread& other, std::span<const double> periods) const;

 private:
  struct Bar {
    double coordinate;
    double share;
  };

  [[nodiscard]] std::span<const Bar> bars(int axis) const {
    return std::span(bars_).subspan(begin_[axis], begin_[axis + 1] - begin_[axis]);
  }

  /// A histogram for each axis, one after another.
  std::vector<Bar> bars_;
  std::vector<int> begin_{0};
};

}  // namespace georank
