#include "core/partition/cutter.hpp"
#include "core/partition/fold.hpp"
#include "core/partition/multi_jagged.hpp"
#include "core/partition/strips.hpp"
#include "core/refine/problem.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Cutter, CutsCoincidingPointsByNumber) {
  const Points points(4, 2);
  Cutter cutter(points, {});
  std::vector<int> items{3, 1, 2, 0};
  EXPECT_EQ(cutter.longest_axis(items), -1);
  cutter.cut(items, 2, 0, 0);
  EXPECT_EQ(items[0] + items[1], 1);
}

TEST(Cutter, MatchesSorting) {
  Random random(1);
  Points points(50, 2);
  for (double& value : points.values) value = random.fraction();
  auto sorted = sequence(50);
  std::ranges::sort(sorted, std::greater(), [&](int item) { return points[item][1]; });
  auto items = sequence(50);
  Cutter(points, {}).cut(items, 17, 1, 0b10);
  EXPECT_TRUE(std::is_permutation(items.begin(), items.begin() + 17, sorted.begin()));
}

TEST(Strips, EstimateTheCutOfPlainBoxesExactly) {
  const Pattern pattern = Pattern::of_grid(Grid::with_faces({6, 9}));
  const StripShape shape = strip_shapes(Grid::with_faces({6, 9}), 6, 1).at(0);
  const auto tiles =
      fill_in_order(strip_order(pattern, shape), sequence(6), std::vector<int>(6, 9));
  EXPECT_EQ(cut_weight(pattern.graph, tiles), 21);
  EXPECT_NEAR(shape.estimated_cut, 21, 1e-6);
}

TEST(Strips, VisitEveryCellOnce) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Grid grid = Grid::with_faces(random_extents(random, 3, 6));
    for (const StripShape& shape : strip_shapes(grid, 1 + random.below(grid.size()), 4)) {
      auto order = strip_order(Pattern::of_grid(grid), shape);
      std::ranges::sort(order);
      EXPECT_EQ(order, sequence(grid.size())) << "seed " << seed;
    }
  }
}

TEST(Fold, LaysAGridAlongTheLinksOfAWholeTorus) {
  const Job job("grid=16x4 network=torus:4x4x4");
  const Problem problem(job.pattern, job.machine);
  const auto folded = fold_grid(job.pattern, job.machine.spec, problem.sites);
  EXPECT_EQ(problem.weighted_hops(job.pattern.graph, folded.value_or(sequence(64))),
            15 * 4 + 16 * 3);
}

TEST(Fold, NeedsATorusOrMesh) {
  const Job job("grid=16x4 ranks-per-node=4");
  EXPECT_FALSE(fold_grid(job.pattern, job.machine.spec, Sites(job.machine)));
}

}  // namespace
}  // namespace georank::test
