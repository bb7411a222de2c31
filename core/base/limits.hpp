#pragma once

#include <cstdint>

/// Bounds on input, far above real jobs. docs/reference/limits.md lists them.
namespace georank::limits {

inline constexpr int kRanks = 1 << 24;
inline constexpr int kHosts = 1 << 22;
inline constexpr int kRouters = 1 << 26;
inline constexpr int kGpusPerNode = 64;
inline constexpr int kDimensions = 24;
inline constexpr int kIncludeDepth = 16;
inline constexpr int kIncludedFiles = 4096;
inline constexpr int kNameLength = 255;
inline constexpr std::int64_t kEdges = 1 << 28;
inline constexpr std::int64_t kFileBytes = std::int64_t{1} << 31;

}  // namespace georank::limits
