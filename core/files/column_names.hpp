#pragma once

#include <string_view>

namespace georank {

/// What a header says of its column in a table of hosts. The levels are in order from the top.
enum class ColumnRole {
  kCore,
  kSpine,
  kPod,
  /// A room, row or rack, which may hold several switches or share one.
  kRoom,
  kRack,
  kChassis,
  kSwitch,
  kLeaf,
  /// A word such as "level" or "tier", which does not say which.
  kSomeLevel,
  kCoordinate,
  /// A fact about the host that is not its place, such as its memory or its port.
  kAttribute,
  kUnknown,
};

ColumnRole role_of_column(std::string_view header);

inline bool is_level(ColumnRole role) { return role <= ColumnRole::kSomeLevel; }

/// How well a header names the column of the hosts: 0 is best, and -1 is not at all.
int rank_as_host_column(std::string_view header);

}  // namespace georank
