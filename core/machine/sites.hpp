#pragma once

#include <vector>

#include "core/machine/machine.hpp"

namespace georank {

/// A site is a set of slots that are no hops apart: a router of a torus or mesh, elsewhere a node.
/// The search puts ranks on sites, and only then on slots.
struct Sites {
  explicit Sites(const Machine& machine);

  [[nodiscard]] int count() const { return length(capacities); }

  /// In ascending order, so that the sites under any switch are consecutive.
  PointList<int> positions;
  std::vector<int> capacities;
  std::vector<int> site_of_slot;
};

/// The site of each rank.
using Assignment = std::vector<int>;

}  // namespace georank
