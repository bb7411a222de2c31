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
  /// The seconds that a rank waits for a message, if it sends one at a time.
  double wait = 48 * message;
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
    {"switch", {25e-9, 1 / 100e9}},
    {"node", {100e-9, 1 / 25e9}},
    {"package", {10e-9, 1 / 80e9}},
    {"NUMA domain", {6.25e-9, 1 / 120e9}},
    {"cache", {5e-9, 1 / 150e9}},
    {"core", {2.5e-9, 1 / 200e9}},
});

constexpr std::string_view name_of(Level level) { return kLevels[static_cast<int>(level)].name; }

/// What a message weighs where traffic is only sized and not priced, as for a sample. It lies
/// between the two readings of the cost. Stored sketches depend on it, so it must never change.
inline constexpr double kBytesOfMessage = 10e3;

/// The prices of one machine, which are the defaults unless it has been measured.
struct Prices {
  std::array<Price, kLevels.size()> of_level{};
  /// The wait for each hop past the two under one switch.
  double far_hop = 0;
  bool are_measured = false;

  constexpr Prices() {
    for (std::size_t i = 0; i < kLevels.size(); ++i) of_level[i] = kLevels[i].price;
  }

  constexpr Price& operator[](Level level) { return of_level[static_cast<int>(level)]; }
  constexpr const Price& operator[](Level level) const { return of_level[static_cast<int>(level)]; }
  [[nodiscard]] double bytes_of_message() const {
    return (*this)[Level::kNode].message / (*this)[Level::kNode].byte;
  }
};

/// The levels inside a node that a job can find, from the top down.
inline constexpr std::array kLevelsInNode{Level::kPackage, Level::kNumaDomain, Level::kCache};

}  // namespace georank
