#include "core/search/stages.hpp"

#include <array>

#include "core/refine/constraints.hpp"
#include "core/refine/quotas.hpp"

namespace georank {
namespace {

// The temperatures of the full anneals and the shares of the tiles come from sweeps over synthetic
// and measured cases. Near these values, the hops depend less on them than on the random seed. The
// other values are round numbers that were not tuned.

struct Temperatures {
  double hot;
  double cold;
};

/// On a torus or mesh the network holds the tiles in shape, so a hot start does no harm and finds
/// better layouts. The cool pass is for a start so good that heat only spoils it.
constexpr Temperatures kTilesOnLattice{3, 0.6};
constexpr Temperatures kTilesUnderSwitches{2.2, 0.3};
/// A short anneal has no time to cool from so far.
constexpr Temperatures kScreening{2.3, 0.4};
constexpr Temperatures kCoolTiles{1, 0.2};
constexpr Temperatures kRanksOnLattice{2.5, 0.3};
constexpr Temperatures kCoolRanksOnLattice{0.8, 0.2};
/// For each hop between the nearest nodes. Under switches nothing holds a tile in shape, and those
/// of a 3-D stencil melt at about 1.
constexpr Temperatures kRanksUnderSwitches{0.65, 0.15};
/// Under switches, an anneal of ranks that helped is followed by one that starts hotter by this
/// factor, and one that did not by one that starts cooler.
constexpr double kTemperatureStep = 1.7;

/// The shares of a finalist's work that go to whole tiles. Single ranks get the rest.
constexpr double kTileShareOnLattice = 0.3;
constexpr double kIrregularTileShareOnLattice = 0.15;
constexpr double kTileShareUnderSwitches = 0.55;
/// The length of an anneal that follows one that failed, or that polishes, beside a full one.
constexpr double kShortAnneal = 0.3;
/// An anneal of ranks needs at least this many passes over the graph to settle.
constexpr double kLeastPasses = 30;

/// A site with no more than this many ranks of a class has no room for a surplus, so its ranks are
/// exchanged in pairs. On a larger site the partner of an exchange rarely fits.
constexpr int kMostRanksToExchange = 2;

/// The penalties of the attempts at a repair, and the share of a finalist's work for each anneal.
constexpr std::array kRepairPenalties{2, 8, 32};
constexpr double kRepairShare = 0.08;

/// A layout is not fitted to the classes if more than this share of a large job's ranks would move.
constexpr int kMostMisfitsOfAnyJob = 4096;
constexpr double kMostMisfitShare = 1.0 / 16;

Schedule schedule(double work, const Temperatures& temperatures) {
  return {work, temperatures.hot, temperatures.cold};
}

bool is_lattice(const SearchContext& context) { return context.problem.machine.spec.is_lattice(); }

Temperatures tile_temperatures(const SearchContext& context) {
  return is_lattice(context) ? kTilesOnLattice : kTilesUnderSwitches;
}

Temperatures cool_rank_temperatures(const SearchContext& context) {
  if (is_lattice(context)) return kCoolRanksOnLattice;
  // A message goes up to a switch and down again, except in the flat model.
  const double hops = context.is_flat() ? 1 : 2;
  return {hops * kRanksUnderSwitches.hot, hops * kRanksUnderSwitches.cold};
}

bool has_single_ranks(const SearchContext& context) {
  return context.graph().size() == context.problem.sites.count();
}

bool anneal_tiles(const SearchContext& context, const Schedule& schedule, Refiner& refiner) {
  return !context.is_flat() && refiner.exchange_tiles(schedule);
}

bool anneal_ranks(const SearchContext& context, const Schedule& schedule, Refiner& refiner) {
  const Problem& problem = context.problem;
  if (has_single_ranks(context) || schedule.work < kLeastPasses * context.pass_work()) return false;
  const int ranks_of_class = std::ranges::max(problem.sites.capacities) / problem.classes.count;
  return ranks_of_class <= kMostRanksToExchange ? refiner.exchange_ranks(schedule)
                                                : refiner.move_ranks(schedule);
}

double tile_share(const SearchContext& context) {
  if (context.is_flat()) return 0;
  if (has_single_ranks(context)) return 1;
  if (!is_lattice(context)) return kTileShareUnderSwitches;
  return context.problem.pattern.is_plain_grid() ? kTileShareOnLattice
                                                 : kIrregularTileShareOnLattice;
}

void refine_ranks(const SearchContext& context, double work, Refiner& refiner) {
  const Temperatures cool = cool_rank_temperatures(context);
  if (is_lattice(context)) {
    if (!anneal_ranks(context, schedule(work, kRanksOnLattice), refiner)) {
      anneal_ranks(context, schedule(kShortAnneal * work, cool), refiner);
    }
    return;
  }
  bool has_moved = anneal_ranks(context, schedule(work / 2, cool), refiner);
  if (has_moved) {
    const Temperatures hotter{cool.hot * kTemperatureStep, cool.cold};
    if (!anneal_ranks(context, schedule(work / 2, hotter), refiner)) {
      anneal_ranks(context, schedule(kShortAnneal * work, cool), refiner);
    }
  } else {
    const Temperatures cooler{cool.hot / kTemperatureStep, cool.cold};
    has_moved = anneal_ranks(context, schedule(kShortAnneal * work, cooler), refiner);
  }
  if (has_moved) anneal_tiles(context, schedule(kShortAnneal * work / 2, kCoolTiles), refiner);
}

void repair(const SearchContext& context, double work, Refiner& refiner) {
  const auto is_overloaded = [&] { return refiner.best().rating.overloads(); };
  const double rank_work = std::max(work, kLeastPasses * context.pass_work());
  for (const int penalty : kRepairPenalties) {
    refiner.repair_overloads(penalty);
    // The place of a whole tile changes the loads of links, but not that of its node. The
    // penalty deepens the valleys, so the anneal starts hotter by as much.
    if (refiner.best().rating.overloads_link()) {
      const Temperatures usual = tile_temperatures(context);
      anneal_tiles(context, {2 * work, usual.hot * (1 + penalty), usual.cold}, refiner);
    }
    if (!is_overloaded()) return;
    anneal_ranks(context, schedule(rank_work, cool_rank_temperatures(context)), refiner);
  }
}

}  // namespace

bool fit_to_classes(const SearchContext& context, Layout& layout) {
  const Problem& problem = context.problem;
  if (!problem.classes.constrains()) return true;
  Assignment assignment = layout.assignment();
  const int misfits = count_surplus(problem, fit_quotas(problem, assignment), assignment);
  if (misfits == 0) return true;
  if (misfits > kMostMisfitsOfAnyJob && misfits > kMostMisfitShare * length(assignment)) {
    return false;
  }
  meet_constraints(problem, context.graph(), assignment);
  layout = context.layout(std::move(assignment));
  return true;
}

void screen_briefly(const SearchContext& context, double share, Refiner& refiner) {
  anneal_tiles(context, schedule(share * context.work, kScreening), refiner);
}

void refine(const SearchContext& context, double share, Refiner& refiner,
            const StageListener& listener) {
  const double work = share * context.work;
  const double tiles = tile_share(context);
  refiner.review_light_edges();
  if (!anneal_tiles(context, schedule(tiles * work, tile_temperatures(context)), refiner)) {
    anneal_tiles(context, schedule(kShortAnneal * tiles * work, kCoolTiles), refiner);
  }
  listener(tiles * share, "tiles moved");
  refine_ranks(context, (1 - tiles) * work, refiner);
  listener((1 - tiles) * share, "ranks moved");
  if (!refiner.best().rating.overloads()) return;
  repair(context, kRepairShare * work, refiner);
  listener(0, "repaired");
}

}  // namespace georank
