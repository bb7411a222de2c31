#include "core/partition/recursive_map.hpp"

#include "core/partition/spread.hpp"
#include "core/refine/context.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Spread, GivesTheMeanHopsOfAllPairs) {
  const Job job("grid=140 network=torus:7x5x4");
  const Problem problem(job.pattern, job.machine);
  const SearchContext context(problem, 1);
  Random random(1);
  for (const int count : {1, 2, 30, 139}) {
    auto sites = sequence(140);
    random.shuffle(sites);
    const auto some = std::span(sites).first(count);
    const auto others = std::span(sites).subspan(count);
    double total = 0;
    for (const int from : some) {
      for (const int to : others) total += problem.distances(from, to);
    }
    const Points& points = context.site_points;
    EXPECT_NEAR(Spread(points, some).mean_hops({points, others}, context.periods),
                total / count / (140 - count), 1e-9);
  }
}

double hops_of_recursive_map(const char* settings) {
  const Job job(settings);
  const Problem problem(job.pattern, job.machine);
  const SearchContext context(problem, 1);
  Random random(1);
  const Graph& graph = job.pattern.graph;
  const auto sites =
      recursive_map(graph, problem.anchor, context.target(), context.periods, 3, random);
  EXPECT_THAT(sites, testing::UnorderedElementsAreArray(problem.sites.site_of_slot)) << settings;
  return problem.weighted_hops(graph, sites);
}

TEST(RecursiveMap, PutsAllOnASingleSite) {
  EXPECT_EQ(hops_of_recursive_map("grid=3x3 ranks-per-node=9"), 0);
}

TEST(RecursiveMap, FillsUnevenSites) {
  EXPECT_EQ(hops_of_recursive_map("grid=23 ranks-per-node=5"), 4);
}

TEST(RecursiveMap, KeepsNeighbouringTilesOneHopApart) {
  EXPECT_EQ(hops_of_recursive_map("grid=32 ranks-per-node=4 network=mesh:8"), 7);
  EXPECT_EQ(hops_of_recursive_map("grid=8x8 ranks-per-node=4 network=mesh:4x4"), 48);
}

}  // namespace
}  // namespace georank::test
