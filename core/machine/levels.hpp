#pragma once

#include <array>
#include <string_view>

namespace georank {

/// What two slots can be parted by, from the top down. Slots that nothing else is known to part are
/// on two cores.
enum class Level { kSwitch, kNode, kPackage, kNumaDomain, kCache, kCore };

/// The seconds for which a message, and each of its bytes, keep a node busy while all of its ranks
/// communicate and many messages are in flight.
struct Price {
  double message = 0;
  double byte = 0;
};

struct LevelFacts {
  std::string_view name;
  /// A message pays the price of the highest level that parts its ends, up to the node. Between
  /// nodes, the network also pays that of a switch for each hop.
  Price price;
};

/// A present-day cluster: an adapter of 200 Gbit/s, and nodes of two packages whose ranks together
/// copy 80 to 200 GB/s. A hop takes a share of a link that others need too.
inline constexpr auto kLevels = std::to_array<LevelFacts>({
    {"switch", {0.1e-6, 1 / 100e9}},
    {"node", {0.4e-6, 1 / 25e9}},
    {"package", {0.04e-6, 1 / 80e9}},
    {"NUMA domain", {0.025e-6, 1 / 120e9}},
    {"cache", {0.02e-6, 1 / 150e9}},
    {"core", {0.01e-6, 1 / 200e9}},
});

constexpr std::string_view name_of(Level level) { return kLevels[static_cast<int>(level)].name; }
constexpr Price price_of(Level level) { return kLevels[static_cast<int>(level)].price; }

/// A message between nodes costs as much as this many of its bytes.
inline constexpr double kBytesOfMessage =
    price_of(Level::kNode).message / price_of(Level::kNode).byte;

/// The levels inside a node that a job can find, from the top down.
inline constexpr std::array kLevelsInNode{Level::kPackage, Level::kNumaDomain, Level::kCache};

}  // namespace georank
