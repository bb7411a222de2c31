#include "core/search/refiner.hpp"

#include <map>

#include "core/pattern/embedding.hpp"
#include "core/refine/constraints.hpp"
#include "core/refine/move_ranks.hpp"
#include "core/refine/move_tiles.hpp"
#include "core/refine/quotas.hpp"
#include "core/refine/rebalance.hpp"

namespace georank {
namespace {

/// How far above the busiest site of its start an anneal lets a site go, if the baseline allows
/// it. On a torus, tiles must bend to fit the allocation, and links are the bottleneck.
constexpr double kLatticeSlack = 1.25;
constexpr double kSwitchedSlack = 1.1;

/// A repair aims this far below the baseline's load, since its own count of loads leaves out light
/// edges and directions.
constexpr double kRepairMargin = 0.99;

/// Numbers the tiles so that two get the same number if they can take each other's places. They
/// must be of one size. Unless each fills a site that may take any even mix of classes, they must
/// also hold the same classes.
std::vector<int> kinds_of_tiles(const Problem& problem, const Layout& layout, bool are_sites) {
  const RankClasses& classes = problem.classes;
  const bool needs_classes = classes.constrains() && (classes.keeps_launcher_counts || !are_sites);
  // A sum of random numbers, one for each class, tells multisets apart.
  std::vector<std::uint64_t> sums(layout.tile_count());
  for (int rank = 0; rank < length(layout.tile_of_rank); ++rank) {
    sums[layout.tile_of_rank[rank]] += needs_classes ? Random(classes.of(rank)).next() : 1;
  }
  std::map<std::uint64_t, int> kind_of_sum;
  std::vector<int> kinds;
  kinds.reserve(sums.size());
  for (const std::uint64_t sum : sums) {
    kinds.push_back(kind_of_sum.try_emplace(sum, length(kind_of_sum)).first->second);
  }
  return kinds;
}

}  // namespace

Refiner::Refiner(const SearchContext& context, Layout start, Random random, Team& team, int regions)
    : context_(context),
      problem_(context.problem),
      random_(random),
      team_(team),
      regions_(regions),
      layout_(std::move(start)) {}

const Solution& Refiner::best() {
  if (best_.assignment.empty()) consider(layout_);
  return best_;
}

const Solution& Refiner::best_allowed() {
  static_cast<void>(best());
  return best_allowed_;
}

bool Refiner::consider(Layout layout) {
  Solution solution{layout.assignment(), {}};
  meet_constraints(problem_, graph(), solution.assignment);
  solution.rating = context_.objective.rate(solution.assignment);
  if (solution.rating.is_allowed() &&
      solution.rating.penalised_hops() < best_allowed_.rating.penalised_hops()) {
    best_allowed_ = solution;
  }
  if (!best_.assignment.empty() &&
      solution.rating.penalised_hops() >= best_.rating.penalised_hops())
    return false;
  best_ = std::move(solution);
  layout_ = std::move(layout);
  return true;
}

void Refiner::review_light_edges() {
  if (!context_.heavy_edges) return;
  const Graph& whole = problem_.pattern.graph;
  heavy_edges_ = heavy_edges_of(whole, cut_weight(whole, best().assignment));
  if (!heavy_edges_) heavy_edges_ = whole;
}

LoadLimits Refiner::limits_for(const Region& region) {
  const Rating rating = best().rating;
  const NetworkSpec& network = problem_.machine.spec;
  const int sites = problem_.sites.count();
  LoadLimits limits;
  if (repair_penalty_ > 0) limits = {switches_above(problem_), {}, repair_penalty_, true};
  const GroupLoads counted(limits, region, sites);
  const auto loads = counted.loads();

  // The ratings tell how far the busiest site and link are from the baseline's. Scaling the present
  // loads by them gives limits in the annealer's own units.
  const double margin = limits.is_repair ? kRepairMargin : 1;
  const double slack = network.is_lattice() ? kLatticeSlack : kSwitchedSlack;
  const auto busiest_site = static_cast<double>(std::ranges::max(loads.first(sites)));
  limits.most.assign(loads.size(), static_cast<std::int64_t>(
                                       busiest_site * std::min(slack, margin / rating.node_ratio)));
  if (!limits.is_repair || network.is_lattice()) return limits;

  const int levels = limits.switches.dimensions;
  std::vector<double> bandwidths(loads.size(), network.bandwidth(levels, 0));
  for (int i = 0; i < length(limits.switches.values); ++i) {
    bandwidths[limits.switches.values[i]] = network.bandwidth(i % levels, 0);
  }
  double latency = 0;
  for (int group = 0; group < length(loads); ++group) {
    latency = std::max(latency, static_cast<double>(loads[group]) / bandwidths[group]);
  }
  for (int group = 0; group < length(loads); ++group) {
    const double most = latency * bandwidths[group] * margin / rating.link_ratio;
    const auto limit = static_cast<std::int64_t>(std::min(most, 1e18));
    limits.most[group] = group < sites ? std::min(limits.most[group], limit) : limit;
  }
  return limits;
}

void Refiner::anneal(const Annealer& annealer, const Schedule& schedule, int regions,
                     Region& region) {
  // The load of a switch is known only to an anneal that sees all of its sites.
  if (regions == 1 || repair_penalty_ > 0) {
    annealer(schedule, random_, region);
  } else if (problem_.machine.spec.is_lattice()) {
    anneal_in_regions(context_.site_points, regions, annealer, schedule, random_, team_, region);
  } else {
    // Under switches, the sites that exchange ranks need not be close in the network.
    const Points points =
        infer_coordinates(graph().contract(best().assignment, problem_.sites.count()));
    anneal_in_regions(points, regions, annealer, schedule, random_, team_, region);
  }
}

std::optional<Layout> Refiner::anneal_tiles(Layout layout, const Schedule& schedule,
                                            bool are_ranks) {
  Graph tiles = graph().contract(layout.tile_of_rank, layout.tile_count());
  // Light edges have been left out once already, so only half as much may go now.
  if (auto heavy = heavy_edges_of(tiles, tiles.total_weight() / 2)) tiles = std::move(*heavy);
  const Anchor anchor{layout.tile_of_rank[0], problem_.anchor.site, problem_.anchor.weight};
  Region region{PackedGraph(tiles, anchor),
                layout.site_of_tile,
                kinds_of_tiles(problem_, layout, !are_ranks),
                {}};
  if (schedule.work < tile_sweep_work(region.graph)) return std::nullopt;
  region.sites.push_back(anchor.site);
  const LoadLimits limits = are_ranks || repair_penalty_ > 0 ? limits_for(region) : LoadLimits{};
  const auto annealer = [&](const Schedule& part, Random& random, Region& annealed) {
    move_tiles(problem_, context_.nearby, limits, part, random, annealed);
  };
  // Under switches, a tile must be free to go to any other switch.
  const bool stays_close = are_ranks || problem_.machine.spec.is_lattice();
  anneal(annealer, schedule, stays_close ? regions_ : 1, region);
  region.sites.pop_back();
  if (repair_penalty_ == 0 && !are_ranks &&
      problem_.weighted_hops(tiles, region.sites, anchor) >=
          problem_.weighted_hops(tiles, layout.site_of_tile, anchor)) {
    return std::nullopt;
  }
  layout.site_of_tile = std::move(region.sites);
  return layout;
}

bool Refiner::exchange_tiles(const Schedule& schedule) {
  auto moved = anneal_tiles(layout_, schedule, false);
  if (!moved) return false;
  if (!best_.assignment.empty()) return consider(std::move(*moved));
  // The start has more hops, so it needs a rating only if the moved tiles overload something.
  Layout start = std::move(layout_);
  consider(std::move(*moved));
  return (best_.rating.is_allowed() && !best_.rating.overloads()) || !consider(std::move(start));
}

bool Refiner::exchange_ranks(const Schedule& schedule) {
  const auto moved = anneal_tiles({sequence(graph().size()), best().assignment}, schedule, true);
  return moved && consider(context_.layout(moved->assignment()));
}

bool Refiner::move_ranks(const Schedule& schedule) {
  const Quotas quotas = fit_quotas(problem_, best().assignment);
  Region region{PackedGraph(graph(), {}), best().assignment, problem_.classes.of_rank,
                PointList<int>(quotas.size(), quotas.dimensions)};
  region.kinds.resize(graph().size());
  region.kinds[0] = Region::kPinned;
  const LoadLimits limits = limits_for(region);
  const auto annealer = [&](const Schedule& part, Random& random, Region& annealed) {
    georank::move_ranks(problem_, quotas, limits, part, random, annealed);
  };
  anneal(annealer, schedule, regions_, region);
  rebalance(problem_, graph(), quotas, region.sites);
  return consider(context_.layout(std::move(region.sites)));
}

}  // namespace georank
