#pragma once

#include <optional>

#include "core/machine/levels.hpp"

namespace georank {

/// In seconds, between two ranks.
struct LinkTimes {
  /// Half of a short message's round trip.
  double latency = 0;
  /// For each of many short messages, and for each byte of a long one.
  double gap = 0;
  double byte = 0;
};

/// What a probe has measured of a machine's speed.
struct Timings {
  /// Under one switch.
  LinkTimes between_nodes;
  /// Not set if no node had two ranks.
  std::optional<LinkTimes> inside_node = std::nullopt;
  /// How many ranks of a node can copy at the same time.
  int ranks_at_once = 1;
  /// The latency of each hop past the two under one switch.
  double far_hop = 0;

  [[nodiscard]] Prices prices() const;
};

}  // namespace georank
