#include "core/refine/annealing.hpp"

#include "core/machine/nearby_sites.hpp"
#include "core/refine/move_ranks.hpp"
#include "core/refine/move_tiles.hpp"
#include "core/refine/quotas.hpp"
#include "core/refine/rebalance.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(AcceptanceThreshold, FollowsTheMetropolisRule) {
  for (const double rise : {0.5, 1.0, 4.0}) {
    int taken = 0;
    for (int bits = 0; bits < 1024; ++bits) {
      if (static_cast<double>(AcceptanceThreshold(2)(bits)) >= rise * PackedGraph::kUnit) ++taken;
    }
    EXPECT_NEAR(taken / 1024.0, std::exp(-rise / 2), 0.002);
  }
  EXPECT_EQ(AcceptanceThreshold(0)(0), 0);
}

TEST(PackedGraph, GivesEqualEdgesTheUnitWeightAtAnyScale) {
  for (const double weight : {1e-9, 3.0, 1e15}) {
    const PackedGraph graph(Graph::undirected(3, std::vector<Flow>{{0, 1, weight}}), {});
    EXPECT_EQ(graph.arcs(0)[0].weight, PackedGraph::kUnit);
    EXPECT_TRUE(graph.arcs(2).empty());
  }
}

/// A job whose ranks start on random sites, except rank 0.
struct Scrambled {
  explicit Scrambled(const char* settings) : job(settings) {
    random.shuffle(region.sites);
    std::swap(region.sites[0], *std::ranges::find(region.sites, 0));
    region.kinds[0] = Region::kPinned;
  }

  [[nodiscard]] double hops() const {
    return problem.weighted_hops(job.pattern.graph, region.sites);
  }

  Job job;
  Problem problem{job.pattern, job.machine};
  Random random{1};
  Region region{PackedGraph(job.pattern.graph, {}), problem.sites.site_of_slot,
                std::vector<int>(job.pattern.size()), PointList<int>(problem.sites.count(), 1)};
  PointList<int> nearby = nearby_sites(job.machine.spec, problem.sites, 6);
};

TEST(MoveTiles, SortAGridOntoItsOwnMesh) {
  Scrambled start("grid=4x4 network=mesh:4x4");
  move_tiles(start.problem, start.nearby, {}, {3e5, 2, 0.2}, start.random, start.region);
  EXPECT_EQ(start.hops(), 24);
}

TEST(MoveTiles, KeepTilesOfDifferentKindsInPlace) {
  Scrambled start("grid=3x4 network=mesh:3x4");
  start.region.kinds = sequence(12);
  const auto before = start.region.sites;
  move_tiles(start.problem, start.nearby, {}, {1e4, 2, 0.2}, start.random, start.region);
  EXPECT_EQ(start.region.sites, before);
}

TEST(MoveRanks, FindTheSquaresOfAGrid) {
  Scrambled start("grid=6x6 ranks-per-node=9 network=mesh:2x2");
  const Quotas quotas = fit_quotas(start.problem, start.region.sites);
  const LoadLimits limits{{}, std::vector<std::int64_t>(4, 100 * PackedGraph::kUnit)};
  move_ranks(start.problem, quotas, limits, {5e5, 1.5, 0.2}, start.random, start.region);
  rebalance(start.problem, start.job.pattern.graph, quotas, start.region.sites);
  EXPECT_EQ(start.region.sites[0], 0);
  EXPECT_EQ(start.hops(), 12);
}

TEST(GroupLoads, MatchACountFromScratchAfterMoves) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Pattern pattern{random_graph(random, 30, 90), {}, std::nullopt};
    const Machine machine = random_machine(random, NetworkKind::kTree, 30);
    const Problem problem(pattern, machine);
    const int sites = problem.sites.count();
    Region region{PackedGraph(pattern.graph, {}), problem.sites.site_of_slot, {}, {}};
    LoadLimits limits{switches_above(problem), {}};
    GroupLoads loads(limits, region, sites);
    const auto total = [&] {
      return std::accumulate(loads.loads().begin(), loads.loads().end(), std::int64_t{0});
    };
    // With limits of zero, the penalty is the sum of all loads.
    limits.most.resize(loads.loads().size());
    std::int64_t penalty = total();
    for (int rank = 0; rank < 30; ++rank) {
      const int site = random.below(sites);
      if (site == region.sites[rank]) continue;
      penalty += loads.move(region.graph.arcs(rank), region.sites.data(), region.sites[rank], site);
      region.sites[rank] = site;
    }
    EXPECT_TRUE(std::ranges::equal(loads.loads(), GroupLoads(limits, region, sites).loads()));
    EXPECT_EQ(penalty, total());
  }
}

}  // namespace
}  // namespace georank::test
