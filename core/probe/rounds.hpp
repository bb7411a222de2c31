#pragma once

#include "core/probe/round_trips.hpp"

/// Which pairs of nodes a probe measures at the same time. No node is in two pairs of a round.
namespace georank {

using Round = std::vector<NodePair>;

/// No node has more partners than this.
inline constexpr int kMostRoundsOfTrips = 60;

/// The rounds that need no results. A small job has all of its pairs measured, three times. A
/// larger one has neighbours in the launcher's order, which often share a switch, and random pairs.
std::vector<Round> opening_rounds(int nodes);

/// Holds groups against each other that have not met yet, and repeats the pairs that are in doubt.
/// Empty if nothing is left to learn.
Round next_round(const RoundTrips& measured, int number);

/// Pairs inside the groups, as far as their sizes allow. Another `turn` gives other partners.
Round pairs_inside(const Grouping& grouping, int turn);
/// Pairs between the groups.
Round pairs_across(const Grouping& grouping);

}  // namespace georank
