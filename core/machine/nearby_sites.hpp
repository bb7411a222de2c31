#pragma once

#include "core/machine/sites.hpp"

namespace georank {

/// For each site, `count` sites close to it, nearest first. Sites may repeat in a small job.
PointList<int> nearby_sites(const NetworkSpec& network, const Sites& sites, int count);

}  // namespace georank
