#include "core/partition/bisection.hpp"

#include <bit>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

BisectionInput input_of(Graph graph, int target) {
  const int size = graph.size();
  return {std::move(graph), std::vector<int>(size, 1), std::vector<double>(size), target};
}

TEST(Bisection, MeetsAnyTargetWithoutEdges) {
  Random random(1);
  for (const int target : {1, 50, 99}) {
    const Sides sides = bisect(input_of(Graph::undirected(100, {}), target), 1, random);
    EXPECT_EQ(std::ranges::count(sides, 0), target);
  }
}

TEST(Bisection, CutsAGridAcrossItsLongAxis) {
  Random random(1);
  const BisectionInput input = input_of(Grid::with_faces({6, 30}).graph(), 90);
  EXPECT_EQ(bisection_cost(input, bisect(input, 4, random)), 6);
}

TEST(Bisection, FollowsThePulls) {
  Random random(1);
  BisectionInput input = input_of(Grid::with_faces({6}).graph(), 3);
  input.pulls[5] = 0.5;
  EXPECT_THAT(bisect(input, 4, random), ElementsAre(1, 1, 1, 0, 0, 0));
}

TEST(Bisection, NearlyAlwaysMatchesABruteForceSearchOnSmallGraphs) {
  int misses = 0;
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const BisectionInput input = input_of(random_graph(random, 10, 20), 1 + random.below(9));
    double least = input.graph.total_weight();
    for (unsigned upper = 0; upper < 1024; ++upper) {
      if (std::popcount(upper) != 10 - input.target) continue;
      Sides sides(10);
      for (int vertex = 0; vertex < 10; ++vertex) sides[vertex] = (upper >> vertex) & 1;
      least = std::min(least, bisection_cost(input, sides));
    }
    const Sides sides = bisect(input, 30, random);
    ASSERT_EQ(std::ranges::count(sides, 0), input.target);
    if (bisection_cost(input, sides) > least) ++misses;
  }
  EXPECT_LE(misses, 2);
}

}  // namespace
}  // namespace georank::test
