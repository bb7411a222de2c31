#pragma once

#include <array>
#include <string_view>

namespace georank {

/// What two slots can be parted by, from the top down.
enum class Level { kSwitch, kNode, kPackage, kNumaDomain, kCache, kCore };

inline constexpr auto kLevelNames =
    std::to_array<std::string_view>({"switch", "node", "package", "NUMA domain", "cache", "group"});

inline std::string_view name_of(Level level) { return kLevelNames[static_cast<int>(level)]; }

/// The levels inside a node that a job can find, from the top down.
inline constexpr std::array kLevelsInNode{Level::kPackage, Level::kNumaDomain, Level::kCache};

}  // namespace georank
