#pragma once

#include "core/metrics/metrics.hpp"

namespace georank {

/// How much better `after` is, in percent: in weighted hops; where those tie, in off-node volume;
/// and where the network sees no change at all, in the volume between groups inside nodes.
double percent_gain(const Metrics& before, const Metrics& after);

/// Whether a mapping that is on trial loads the nodes' links or the busiest link more.
bool would_harm(const Metrics& before, const Metrics& after);

/// Of a finished run. Neither holds for a change too small to matter.
bool did_harm(const Metrics& before, const Metrics& after);
bool did_gain(const Metrics& before, const Metrics& after);

}  // namespace georank
