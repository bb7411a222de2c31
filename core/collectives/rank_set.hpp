#pragma once

#include <compare>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace georank {

/// The members of a communicator, as world ranks in the communicator's order.
struct RankSet {
  std::vector<int> ranks;
  /// An intercommunicator lists its local group and then its remote one, and this is the size of
  /// the first. It is 0 for an intracommunicator.
  int local_size = 0;

  bool operator==(const RankSet&) const = default;
};

/// Evenly spaced values. Most lists of ranks or slots are a few of these.
struct Progression {
  int first = 0;
  int step = 0;
  int count = 0;
};

/// Cuts `values` into progressions, each as long as it can be.
std::vector<Progression> progressions_of(std::span<const int> values);
std::vector<int> values_of(std::span<const Progression> progressions);

/// Writes a set as "0..3 8..20/4 31", with an "&" between the groups of an intercommunicator.
std::string format_rank_set(const RankSet& set);

/// Reads that form. Throws InputError unless the ranks are distinct and below `world_size`.
RankSet parse_rank_set(std::string_view text, int world_size);

}  // namespace georank
