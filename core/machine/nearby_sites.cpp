#include "core/machine/nearby_sites.hpp"

#include <algorithm>
#include <set>

namespace georank {
namespace {

/// The shortest offsets between routers, shortest first, without the zero offset.
std::vector<std::vector<int>> short_offsets(const NetworkSpec& network, int count) {
  std::vector<std::vector<int>> offsets{std::vector<int>(network.extents.size())};
  std::set<std::vector<int>> seen{offsets[0]};
  for (int head = 0; head < length(offsets) && length(offsets) <= count; ++head) {
    for (int axis = 0; axis < length(network.extents); ++axis) {
      const int extent = network.extents[axis];
      const bool wraps = network.wraps(axis);
      for (const int step : {1, -1}) {
        auto offset = offsets[head];
        offset[axis] += step;
        if (offset[axis] > (wraps ? extent / 2 : extent - 1)) continue;
        if (-offset[axis] > (wraps ? (extent - 1) / 2 : extent - 1)) continue;
        if (seen.insert(offset).second) offsets.push_back(offset);
      }
    }
  }
  offsets.erase(offsets.begin());
  return offsets;
}

/// The number of the router at `position` plus `offset`, or -1 past an edge that does not wrap.
int router_at(const NetworkSpec& network, Position position, std::span<const int> offset) {
  int router = 0;
  for (int axis = 0; axis < length(position); ++axis) {
    const int extent = network.extents[axis];
    int coordinate = position[axis] + offset[axis];
    if (coordinate < 0 || coordinate >= extent) {
      if (!network.wraps(axis)) return -1;
      coordinate += coordinate < 0 ? extent : -extent;
    }
    router = router * extent + coordinate;
  }
  return router;
}

void find_on_lattice(const NetworkSpec& network, const Sites& sites, PointList<int>& nearby) {
  std::vector<int> site_of_router(product(network.extents), -1);
  const std::vector<int> zero(network.extents.size());
  for (int site = 0; site < sites.count(); ++site) {
    site_of_router[router_at(network, sites.positions[site], zero)] = site;
  }
  const auto offsets = short_offsets(network, std::min(16 * sites.count(), 2000));
  for (int site = 0; site < sites.count(); ++site) {
    int found = 0;
    for (const auto& offset : offsets) {
      const int router = router_at(network, sites.positions[site], offset);
      if (router >= 0 && site_of_router[router] >= 0) {
        nearby[site][found++] = site_of_router[router];
      }
      if (found == nearby.dimensions) break;
    }
  }
}

}  // namespace

PointList<int> nearby_sites(const NetworkSpec& network, const Sites& sites, int count) {
  // Sites are sorted by position, so those under one switch are next to each other.
  PointList<int> nearby(sites.count(), count);
  for (int site = 0; site < sites.count(); ++site) {
    for (int i = 0; i < count; ++i) {
      const int step = (i / 2 + 1) % sites.count();
      nearby[site][i] = (site + (i % 2 == 0 ? step : sites.count() - step)) % sites.count();
    }
  }
  if (network.is_lattice()) find_on_lattice(network, sites, nearby);
  return nearby;
}

}  // namespace georank
