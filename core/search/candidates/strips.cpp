#include "core/partition/strips.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "core/base/text.hpp"
#include "core/partition/recursive_map.hpp"
#include "core/search/candidates/candidates.hpp"

namespace georank {
namespace {

/// Shares of the work: for rating the shapes, and for placing their tiles. On a torus, the best of
/// ten passes ends about a fifth lower than a single pass, whatever annealing follows.
constexpr double kShapeShare = 0.1;
constexpr double kPlacingShare = 0.25;
constexpr double kSwitchedPlacingShare = 0.05;
constexpr double kBisectingShare = 0.08;
/// The work of building and rating one shape, in passes over the graph.
constexpr double kPassesOfShape = 12;
/// On a flat network a shape needs no placing, so many more can be tried.
constexpr int kMostShapes = 4;
constexpr int kMostFlatShapes = 32;
constexpr int kMostCuttingPasses = 48;
constexpr int kBisectionTries = 2;

/// How many tiles each site takes: several if the capacities are small multiples of one size, as
/// where routers have one node or two, and else one.
std::vector<int> tiles_per_site(const Sites& sites) {
  constexpr int kMostTiles = 4;
  int unit = 0;
  for (const int capacity : sites.capacities) unit = std::gcd(unit, capacity);
  std::vector<int> tile_counts(sites.count(), 1);
  if (std::ranges::max(sites.capacities) <= kMostTiles * unit) {
    for (int site = 0; site < sites.count(); ++site) {
      tile_counts[site] = sites.capacities[site] / unit;
    }
  }
  return tile_counts;
}

/// The tiles' centres, in cells and in tiles.
std::array<Points, 2> centres_of(const Pattern& pattern, const StripShape& shape,
                                 const std::vector<int>& tile_of_rank,
                                 const std::vector<int>& sizes) {
  const int axes = pattern.points.dimensions;
  Points in_cells(length(sizes), axes);
  for (int rank = 0; rank < pattern.size(); ++rank) {
    for (int axis = 0; axis < axes; ++axis) {
      in_cells[tile_of_rank[rank]][axis] += pattern.points[rank][axis];
    }
  }
  Points in_tiles = in_cells;
  for (int tile = 0; tile < length(sizes); ++tile) {
    for (int axis = 0; axis < axes; ++axis) {
      in_cells[tile][axis] /= sizes[tile];
      in_tiles[tile][axis] = std::floor(in_cells[tile][axis] / shape.tile[axis] * 4) / 4;
    }
  }
  return {in_tiles, in_cells};
}

/// How tiles get their sites. On a torus, bisection often has fewer hops at first, but may fold the
/// grid in ways that annealing cannot undo, so each way is a candidate of its own.
enum class Placing { kByCurves, kByBisection };

/// The site of each tile: the best of many passes of the paper's method, or of graph bisection.
std::vector<int> place_tiles(const SearchContext& context, const Graph& graph, int first_tile,
                             const std::array<Points, 2>& centres,
                             const std::vector<int>& tile_counts, Placing placing, double share,
                             Random& random) {
  const Problem& problem = context.problem;
  const Target target{context.site_points, tile_counts, context.target().is_switched};
  const Anchor anchor{first_tile, problem.anchor.site, problem.anchor.weight};
  std::pair best(std::numeric_limits<double>::infinity(), std::vector<int>());
  const auto consider = [&](std::vector<int> sites) {
    const double cost = problem.weighted_hops(graph, sites, anchor);
    if (cost < best.first) best = {cost, std::move(sites)};
  };
  if (placing == Placing::kByBisection) {
    return recursive_map(graph, anchor, target, context.periods, kBisectionTries, random);
  }
  const int passes =
      context.affordable(share, context.cutting_work(graph.size()), 1, kMostCuttingPasses);
  for (int pass = 0; pass < passes; ++pass) {
    const Points& points = centres[pass % 3 == 2 ? 1 : 0];
    consider(multi_jagged(points, target,
                          vary_cuts(attempt_past_plain_curves(pass), points.dimensions,
                                    target.points.dimensions, random)));
  }
  return std::move(best.second);
}

Layout build(const SearchContext& context, const StripShape& shape, Placing placing, double share,
             Random& random) {
  const Pattern& pattern = context.problem.pattern;
  const Sites& sites = context.problem.sites;
  const auto path = strip_order(pattern, shape);
  if (context.is_flat()) {
    return context.layout(fill_in_order(path, sequence(sites.count()), sites.capacities));
  }
  // Even tiles are placed first. Then the path is broken again, to fit the sites that they got.
  const auto tile_counts = tiles_per_site(sites);
  const int tiles = std::accumulate(tile_counts.begin(), tile_counts.end(), 0);
  std::vector<int> sizes(tiles);
  for (int tile = 0; tile < tiles; ++tile) {
    sizes[tile] =
        share_begin(pattern.size(), tiles, tile + 1) - share_begin(pattern.size(), tiles, tile);
  }
  const auto even = fill_in_order(path, sequence(tiles), sizes);
  auto site_of_tile =
      place_tiles(context, context.graph().contract(even, tiles), even[0],
                  centres_of(pattern, shape, even, sizes), tile_counts, placing, share, random);
  for (int tile = 0; tile < tiles; ++tile) {
    sizes[tile] = sites.capacities[site_of_tile[tile]] / tile_counts[site_of_tile[tile]];
  }
  return {fill_in_order(path, sequence(tiles), sizes), std::move(site_of_tile)};
}

}  // namespace

/// Tiles a grid in strips, one tile for each site, and then places whole tiles.
void add_strips(const SearchContext& context, Candidates& candidates) {
  const Problem& problem = context.problem;
  if (!problem.pattern.grid || problem.pattern.size() == problem.sites.count()) return;
  const auto tile_counts = tiles_per_site(problem.sites);
  const int tiles = context.is_flat() ? length(tile_counts)
                                      : std::accumulate(tile_counts.begin(), tile_counts.end(), 0);
  const int most = context.affordable(kShapeShare, kPassesOfShape * context.pass_work(), 2,
                                      context.is_flat() ? kMostFlatShapes : kMostShapes);
  const auto shapes = strip_shapes(*problem.pattern.grid, tiles, most);
  const double share = (context.target().is_switched ? kSwitchedPlacingShare : kPlacingShare) /
                       std::max(1, length(shapes));
  const auto add = [&](const StripShape& shape, Placing placing, std::string_view suffix) {
    candidates.push_back({concat("strips ", join(shape.slabs, "x"), suffix),
                          [&context, shape, placing, share](Random& random) {
                            return build(context, shape, placing, share, random);
                          }});
  };
  for (const StripShape& shape : shapes) add(shape, Placing::kByCurves, "");
  if (context.is_flat()) return;
  // The graph of tiles has about the degree of the graph of ranks.
  const double bisection_work =
      context.bisection_work(context.graph(), kBisectionTries) * tiles / problem.pattern.size();
  if (bisection_work * length(shapes) > kBisectingShare * context.work) return;
  for (const StripShape& shape : shapes) add(shape, Placing::kByBisection, ", bisected");
}

}  // namespace georank
