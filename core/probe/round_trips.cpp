#include "core/probe/round_trips.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.hpp"
#include "core/probe/offsets.hpp"

namespace georank {
namespace {

using Trip = RoundTrips::Trip;

/// A step between levels is at least this factor, and twice the noise.
constexpr double kLeastStep = 1.06;
/// This share of the trips may stray into a step, or to the wrong side of it.
constexpr double kStrayShare = 0.02;
constexpr int kMostDepth = 3;
constexpr int kNodesBeyondChance = 8;

/// Appends the middle of each step in the times of `trips` from `begin` to `end`, in their order.
template <class LeastStep>
void find_steps(std::span<const Trip> trips, int begin, int end, const LeastStep& least, int depth,
                std::vector<double>& limits) {
  double widest = 1;
  int place = -1;
  double limit = 0;
  for (int i = begin + 1; i < end; ++i) {
    const auto strays = static_cast<int>(kStrayShare * std::min(i - begin, end - i));
    const double below = trips[i - 1 - strays].seconds;
    const double above = trips[i + strays].seconds;
    if (above <= std::max(widest, kLeastStep) * below ||
        above <= least(trips.subspan(begin, end - begin), i - begin) * below) {
      continue;
    }
    widest = above / below;
    place = i;
    limit = std::sqrt(below * above);
  }
  if (place < 0 || depth == kMostDepth) return;
  // The strays belong to neither side.
  const auto margin = static_cast<int>(2 * kStrayShare * std::min(place - begin, end - place));
  find_steps(trips, begin, place - margin, least, depth + 1, limits);
  limits.push_back(limit);
  find_steps(trips, place + margin, end, least, depth + 1, limits);
}

Grouping group_below(double limit, std::span<const Trip> trips, int nodes) {
  auto parents = sequence(nodes);
  const auto first_of = [&](int node) {
    while (parents[node] != node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (const Trip& trip : trips) {
    if (trip.seconds >= limit) break;
    const auto [low, high] = std::minmax({first_of(trip.pair.first), first_of(trip.pair.second)});
    parents[high] = low;
  }
  Grouping grouping{limit, std::vector<int>(nodes)};
  for (int node = 0; node < nodes; ++node) {
    const int first = first_of(node);
    grouping.group_of_node[node] =
        first == node ? grouping.groups++ : grouping.group_of_node[first];
  }
  return grouping;
}

bool is_convincing(const Grouping& grouping, std::span<const Trip> trips) {
  int inside = 0;
  int slow_inside = 0;
  for (const auto& [pair, seconds, count] : trips) {
    if (grouping.group_of_node[pair.first] != grouping.group_of_node[pair.second]) continue;
    ++inside;
    slow_inside += seconds >= grouping.limit ? 1 : 0;
  }
  std::vector<int> sizes(grouping.groups);
  for (const int group : grouping.group_of_node) ++sizes[group];
  return slow_inside <= kStrayShare * inside &&
         std::ranges::count_if(sizes, [](int size) { return size > 1; }) > 1;
}

/// By how much the shortest trip out of a group exceeds the longest inside one.
double clearance(const Grouping& grouping, std::span<const Trip> trips) {
  double inside = 0;
  double outside = INFINITY;
  for (const Trip& trip : trips) {
    const double seconds = trip.less(grouping.offsets);
    if (grouping.group_of_node[trip.pair.first] == grouping.group_of_node[trip.pair.second]) {
      inside = std::max(inside, seconds);
    } else {
      outside = std::min(outside, seconds);
    }
  }
  return outside - inside;
}

}  // namespace

void RoundTrips::add(std::span<const NodePair> pairs, std::span<const double> seconds) {
  std::vector<Trip> added;
  // No node is in two pairs of a round.
  std::vector<int> repeated_partner(nodes_, -1);
  for (int i = 0; i < length(pairs); ++i) {
    const NodePair pair = std::minmax(pairs[i].first, pairs[i].second);
    auto& times = times_[key_of(pair)];
    times.push_back(seconds[i]);
    if (times.size() > 1) repeated_partner[pair.first] = pair.second;
    added.push_back({pair, median_of(times), length(times)});
  }
  std::erase_if(trips_, [&](const Trip& trip) {
    return repeated_partner[trip.pair.first] == trip.pair.second;
  });
  std::ranges::stable_sort(added, {}, &Trip::seconds);
  const auto first_added = trips_.insert(trips_.end(), added.begin(), added.end());
  std::ranges::inplace_merge(trips_, first_added, {}, &Trip::seconds);
}

/// The factor within which the measurements of one pair stay, for this share of the repeated pairs.
double RoundTrips::noise(std::span<const Trip> trips, double share) const {
  std::vector<double> spreads;
  for (const Trip& trip : trips) {
    if (trip.count < 2) continue;
    const auto [least, most] = std::ranges::minmax(times_.at(key_of(trip.pair)));
    spreads.push_back(most / least);
  }
  std::ranges::sort(spreads);
  return spreads.empty() ? 1 : spreads[static_cast<int>(share * length(spreads))];
}

void RoundTrips::fit_offsets() {
  std::pair<std::size_t, double> best;
  for (const auto& offsets : guess_offsets(trips_, nodes_)) {
    const auto levels = levels_with(offsets);
    // Offsets that are fitted to noise can set a few pairs apart, but not most of the nodes.
    const bool is_fitted = std::ranges::count(offsets, 0.0) < nodes_;
    if (levels.empty() || (is_fitted && has_all_pairs() && 2 * levels[0].groups > nodes_)) continue;
    const std::pair merit(levels.size(), clearance(levels[0], trips_));
    if (merit <= best) continue;
    best = merit;
    offsets_ = offsets;
  }
}

std::vector<Grouping> RoundTrips::levels_with(const std::vector<double>& offsets) const {
  std::vector<Trip> all = trips_;
  for (Trip& trip : all) trip.seconds = trip.less(offsets);
  std::ranges::stable_sort(all, {}, &Trip::seconds);
  if (all.empty() || all[0].seconds <= 0) return {};
  // Short trips can be much noisier than long ones, and a few of them easily fall apart by chance.
  const double usual_noise = noise(all, 0.5);
  const auto least_step = [&](std::span<const Trip> part, int below) {
    // That a quarter of all pairs or more fall into groups without an exception is beyond chance.
    if (part.size() == all.size() && has_all_pairs() && nodes_ >= kNodesBeyondChance &&
        std::min(below, length(all) - below) >= length(all) / 4) {
      return std::max(kLeastStep, std::sqrt(usual_noise));
    }
    const double own_noise = part.size() < all.size() ? noise(part, 0.75) : 1;
    return std::max(kLeastStep, std::pow(std::max(usual_noise, own_noise), 2));
  };
  std::vector<double> limits;
  find_steps(all, 0, length(all), least_step, 0, limits);
  std::vector<Grouping> levels;
  for (const double limit : limits) {
    Grouping grouping = group_below(limit, all, nodes_);
    grouping.offsets = offsets;
    if (is_convincing(grouping, all) &&
        (levels.empty() || grouping.groups < levels.back().groups)) {
      levels.push_back(std::move(grouping));
    }
  }
  return levels;
}

}  // namespace georank
