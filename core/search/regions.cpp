#include "core/search/regions.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace georank {
namespace {

/// Smaller regions lose too much to their fixed borders. The count grows with the root of the
/// number of sites, so that large jobs have both more regions and larger ones.
constexpr double kRootOfSitesPerRegion = 8;
constexpr int kMostRegions = 32;

/// Setting a round up costs a few passes over the graph, so each round gets the work of many.
constexpr double kPassesPerRound = 25;
constexpr double kLeastRounds = 4;
constexpr double kMostRounds = 32;

/// Halves `sites` by planes in random directions, until there is a part for each of the regions
/// from `first` on.
void divide(const Points& points, std::span<int> sites, int first, int regions, Random& random,
            std::vector<int>& region_of_site) {
  if (regions == 1) {
    for (const int site : sites) region_of_site[site] = first;
    return;
  }
  std::vector<double> direction(points.dimensions);
  for (double& component : direction) component = random.fraction() - 0.5;
  std::vector<std::pair<double, int>> heights;
  heights.reserve(sites.size());
  for (const int site : sites) {
    heights.emplace_back(
        std::inner_product(direction.begin(), direction.end(), points[site].begin(), 0.0), site);
  }
  const int half = length(sites) / 2;
  std::ranges::nth_element(heights, heights.begin() + half);
  std::ranges::transform(heights, sites.begin(), &std::pair<double, int>::second);
  divide(points, sites.first(half), first, regions / 2, random, region_of_site);
  divide(points, sites.subspan(half), first + regions / 2, regions / 2, random, region_of_site);
}

/// One round's division of a whole into regions.
class Division {
 public:
  Division(const Points& site_points, int regions, const Region& whole, Random& random)
      : region_of_site_(site_points.size()), places_(whole.sites.size(), -1) {
    auto sites = sequence(site_points.size());
    divide(site_points, sites, 0, regions, random, region_of_site_);
    sites_ = Groups(region_of_site_, regions);
    vertices_.resize(regions);
    for (int vertex = 0; vertex < whole.graph.size(); ++vertex) {
      const int region = region_of_site_[whole.sites[vertex]];
      places_[vertex] = length(vertices_[region]) * kMostRegions + region;
      vertices_[region].push_back(vertex);
    }
  }

  [[nodiscard]] Region extract(const Region& whole, int region) const {
    Region part{{}, {}, {}, whole.prices};
    for (const int vertex : vertices_[region]) {
      part.sites.push_back(whole.sites[vertex]);
      part.kinds.push_back(whole.kinds[vertex]);
    }
    part.graph = whole.graph.subgraph(vertices_[region], [&](int vertex) {
      if (places_[vertex] % kMostRegions == region) return places_[vertex] / kMostRegions;
      part.sites.push_back(whole.sites[vertex]);
      return length(part.sites) - 1;
    });
    return part;
  }

  /// All that an annealer can have changed: the sites of the vertices, then the sites' prices.
  [[nodiscard]] std::vector<int> outcome(Region part, int region) const {
    part.sites.resize(part.graph.size());
    for (const int site : sites_[region]) {
      part.sites.insert(part.sites.end(), part.prices[site].begin(), part.prices[site].end());
    }
    return std::move(part.sites);
  }

  [[nodiscard]] int outcome_size(const Region& whole, int region) const {
    return length(vertices_[region]) + length(sites_[region]) * whole.prices.dimensions;
  }

  void merge(const std::vector<int>& outcome, int region, Region& whole) const {
    auto next = outcome.begin();
    for (const int vertex : vertices_[region]) whole.sites[vertex] = *next++;
    for (const int site : sites_[region]) {
      for (int& price : whole.prices[site]) price = *next++;
    }
  }

 private:
  std::vector<int> region_of_site_;
  Groups sites_;
  std::vector<std::vector<int>> vertices_;
  /// For each vertex, its number in its region times `kMostRegions`, plus the region. A fixed
  /// vertex has -1.
  std::vector<int> places_;
};

}  // namespace

int region_count(int sites) {
  const auto count = static_cast<unsigned>(std::sqrt(sites) / kRootOfSitesPerRegion);
  return std::clamp(static_cast<int>(std::bit_floor(count)), 1, kMostRegions);
}

void anneal_in_regions(const Points& site_points, int regions, const Annealer& annealer,
                       const Schedule& schedule, Random& random, Team& team, Region& whole) {
  const double pass = static_cast<double>(whole.graph.arc_count()) + whole.graph.size();
  const auto rounds = static_cast<int>(
      std::clamp(schedule.work / (kPassesPerRound * pass), kLeastRounds, kMostRounds));
  for (int round = 0; round < rounds; ++round) {
    const Division division(site_points, regions, whole, random);
    const std::uint64_t seed = random.next();
    std::vector<std::vector<int>> outcomes(regions);
    team.run(regions, [&](int region) {
      Region part = division.extract(whole, region);
      const double share = 1.0 * part.graph.size() / whole.graph.size();
      Random own_random(Random(seed + region).next());
      annealer({share * schedule.work / rounds, schedule.hot, schedule.cold, 1.0 * round / rounds,
                (round + 1.0) / rounds},
               own_random, part);
      outcomes[region] = division.outcome(std::move(part), region);
    });
    for (int region = 0; region < regions; ++region) {
      outcomes[region].resize(division.outcome_size(whole, region));
      team.broadcast(outcomes[region], team.owner(region));
      division.merge(outcomes[region], region, whole);
    }
  }
}

}  // namespace georank
