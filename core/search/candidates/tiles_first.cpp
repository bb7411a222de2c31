#include "core/base/text.hpp"
#include "core/partition/recursive_map.hpp"
#include "core/search/candidates/candidates.hpp"

namespace georank {
namespace {

/// The family's share of the work, and the tries of each bisection.
constexpr double kShare = 0.1;
constexpr int kMostTilings = 4;
constexpr int kTilingTries = 3;

/// Cuts the graph into one tile for each site, by halving as if the network were flat.
std::vector<int> form_tiles(const SearchContext& context, Random& random) {
  const auto& capacities = context.problem.sites.capacities;
  Points row(length(capacities), 1);
  std::iota(row.values.begin(), row.values.end(), 0);
  return recursive_map(context.graph(), {}, {row, capacities, true}, {}, kTilingTries, random);
}

/// Places the tiles by bisection if they are all of one size. Otherwise tile i stays on site i.
Layout place_tiles(const SearchContext& context, std::vector<int> tile_of_rank, Random& random) {
  const Problem& problem = context.problem;
  const auto [smallest, largest] = std::ranges::minmax(problem.sites.capacities);
  if (smallest != largest) return context.layout(std::move(tile_of_rank));
  const std::vector<int> ones(problem.sites.count(), 1);
  auto sites = recursive_map(context.graph().contract(tile_of_rank, length(ones)),
                             {tile_of_rank[0], problem.anchor.site, problem.anchor.weight},
                             {context.site_points, ones, context.target().is_switched},
                             context.periods, kTilingTries, random);
  return {std::move(tile_of_rank), std::move(sites)};
}

}  // namespace

/// Forms the tiles without regard to the network, and then places them whole. Cuts that follow
/// switches of uneven sizes would run through the groups of ranks that belong on one node.
void add_tiles_first(const SearchContext& context, Candidates& candidates) {
  const Pattern& pattern = context.problem.pattern;
  if (context.is_flat() || pattern.size() == context.problem.sites.count()) return;
  if (!pattern.is_plain_grid()) {
    candidates.push_back({"launcher's tiles", [&context](Random& random) {
                            return place_tiles(context, context.launched_sites(), random);
                          }});
  }
  if (!context.target().is_switched) return;
  const int count =
      context.affordable(kShare, context.bisection_work(context.graph(), kTilingTries),
                         pattern.grid ? 0 : 1, kMostTilings);
  for (int attempt = 0; attempt < count; ++attempt) {
    candidates.push_back({concat("tiles first ", attempt), [&context](Random& random) {
                            return place_tiles(context, form_tiles(context, random), random);
                          }});
  }
}

}  // namespace georank
