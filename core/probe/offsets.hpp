#pragma once

#include "core/probe/round_trips.hpp"

namespace georank {

/// Guesses at the seconds that each node adds to all of its trips, by its processor or its adapter.
/// Those can hide the step between two levels. Each guess fits the trips as the sum of two nodes'
/// offsets and of one of a few classes' times. The first is that there are no offsets.
std::vector<std::vector<double>> guess_offsets(std::span<const RoundTrips::Trip> trips, int nodes);

}  // namespace georank
