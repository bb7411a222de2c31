#include "core/refine/context.hpp"

#include <cmath>

#include "core/machine/nearby_sites.hpp"
#include "core/partition/sparsify.hpp"
#include "core/refine/slot_placement.hpp"
#include "core/transform/machine_points.hpp"

namespace georank {
namespace {

/// On a 3-D torus these are the sites one hop away, and most of those two hops away.
constexpr int kNearbySites = 14;

/// Light edges are left out of the search up to this share of the weight between sites. Most of
/// them cross the network under any mapping.
constexpr double kNegligibleShareOfCut = 0.02;

/// The work of a small job is a number of passes over its graph, which keeps it quick. That of a
/// medium job grows with about the root of its size, up to half a second of one core. That of a
/// large job grows a little more slowly than its size. A third less work gives about 3% more hops
/// on a large sparse torus.
constexpr double kMostPasses = 1e4;
constexpr double kMediumWork = 1.2e6;
constexpr double kMediumPower = 0.45;
constexpr double kMostMediumWork = 3.5e8;
constexpr double kLargeWork = 6.8e3;
constexpr double kLargePower = 0.8;

/// Past a flat network, a small job still gains some percent from up to this many passes. It gets
/// them as far as they fit into a few hundredths of a second.
constexpr double kMostUsefulPasses = 1e5;
constexpr double kUnnoticedWork = 2.5e7;

/// A graph that is no grid has no good start for free, and gains more from further work.
constexpr double kIrregularFactor = 1.3;

/// Networks with less to gain get a share of the work of a torus. Strips leave little to find for
/// a grid on a flat network.
constexpr double kSwitchedShare = 0.7;
constexpr double kFlatGridShare = 0.3;

/// Rough costs of one level of cuts, in the time of an annealer's visit to an arc.
constexpr double kCuttingWorkOfPoint = 25;
constexpr double kBisectionWorkOfArc = 40;
constexpr double kBisectionWorkOfVertex = 190;
constexpr double kBisectionWorkOfTry = 0.15;

/// Of the whole job, of which `problem` may be a part.
double default_work(const Problem& problem, double own_pass_work) {
  const double pass_work = own_pass_work / problem.share_of_job;
  // A dense graph keeps a part of the work that leaving out its light edges saves.
  const Graph& whole = problem.pattern.graph;
  const double size = std::sqrt(
      pass_work * (static_cast<double>(whole.arc_count()) + whole.size()) / problem.share_of_job);
  const double growing =
      std::max(std::min(kMediumWork * std::pow(size, kMediumPower), kMostMediumWork),
               kLargeWork * std::pow(size, kLargePower));
  const double work =
      std::min(kMostPasses * pass_work, (problem.pattern.grid ? 1 : kIrregularFactor) * growing) /
      problem.distances.slowness();
  const NetworkSpec& network = problem.machine.spec;
  if (network.kind == NetworkKind::kFlat && problem.pattern.grid) return kFlatGridShare * work;
  const double usual = network.is_lattice() ? work : kSwitchedShare * work;
  if (network.kind == NetworkKind::kFlat) return usual;
  return std::max(usual, std::min(kMostUsefulPasses * pass_work,
                                  kUnnoticedWork / problem.distances.slowness()));
}

std::vector<double> periods_of(const NetworkSpec& network) {
  std::vector<double> periods(network.is_lattice() ? network.extents.size() : 0);
  for (int axis = 0; axis < length(periods); ++axis) {
    if (network.wraps(axis)) periods[axis] = network.extents[axis];
  }
  return periods;
}

}  // namespace

SearchContext::SearchContext(const Problem& searched, double search_effort)
    : problem(searched),
      effort(search_effort),
      site_points(machine_points(problem.machine.spec, problem.sites.positions, {})),
      periods(periods_of(problem.machine.spec)),
      nearby(nearby_sites(problem.machine.spec, problem.sites, kNearbySites)),
      baseline(baseline_mapping(problem)),
      objective(problem, baseline),
      heavy_edges(
          heavy_edges_of(problem.pattern.graph, objective.baseline_rating().off_node_volume)),
      work(effort * problem.share_of_job * default_work(problem, pass_work())) {}

double SearchContext::pass_work() const {
  return static_cast<double>(graph().arc_count()) + graph().size();
}

double SearchContext::cutting_work(int points) const {
  return kCuttingWorkOfPoint * (points + problem.sites.count()) *
         std::log2(problem.sites.count() + 1);
}

double SearchContext::bisection_work(const Graph& bisected, int tries) const {
  return (kBisectionWorkOfArc * static_cast<double>(bisected.arc_count()) +
          kBisectionWorkOfVertex * bisected.size()) *
         (1 + kBisectionWorkOfTry * (tries - 1)) * std::log2(problem.sites.count() + 1);
}

std::optional<Graph> heavy_edges_of(const Graph& graph, double cut) {
  return sparsify(graph, kNegligibleShareOfCut * cut);
}

}  // namespace georank
