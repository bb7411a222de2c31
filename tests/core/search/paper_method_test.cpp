#include <cmath>

#include "core/io/table.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

std::string cube(int cells, int axes) {
  return join(std::vector<long>(axes, std::lround(std::pow(cells, 1.0 / axes))), "x");
}

TEST(PaperMethod, MatchesTheSmallRowsOfTable1) {
  std::vector<std::string> header;
  int cells = 0;
  for_each_row(TextFile::read(GEORANK_TESTS "/bench/table1.csv"), [&](const Row& row) {
    if (header.empty()) header = row.cells;
    const auto number = [&](int column) {
      return static_cast<int>(to_integer(row.cells[column]).value_or(1 << 30));
    };
    for (int column = 3; number(0) <= 32768 && column < length(row.cells); ++column) {
      const auto name = split(header[column], "_");
      if (row.cells[column].empty() || (name[2] == "hilbert" && number(2) > 1)) continue;
      const std::string settings =
          concat("method=mj curve=", name[2], " grid=", cube(number(0), number(2)),
                 " network=", name[1], ':', cube(number(0), number(1)),
                 " periodic=", join(std::vector<int>(number(2), name[0] == "torus" ? 1 : 0), ","));
      EXPECT_NEAR(Job(settings).mapped().average_hops(), *to_number(row.cells[column]), 0.0101)
          << settings;
      ++cells;
    }
  });
  EXPECT_GT(cells, 50);
}

TEST(PaperMethod, HilbertLaysALineAlongLinksInAnyDimension) {
  for (const char* network : {"64", "8x8", "4x4x4", "2x2x2x2x2x2"}) {
    EXPECT_EQ(Job(concat("grid=64 method=mj curve=hilbert network=mesh:", network))
                  .mapped()
                  .average_hops(),
              1);
  }
}

TEST(PaperMethod, EveryOrderKeepsAGridOnItsOwnMesh) {
  for (const char* option : {"curve=z", "curve=gray", "curve=fz", "curve=mfz", "curve=hilbert",
                             "depth=2", "split=prime", "cuts=alternate"}) {
    EXPECT_EQ(Job(concat("grid=8x8 network=mesh:8x8 method=mj ", option)).mapped().average_hops(),
              1)
        << option;
  }
}

TEST(PaperMethod, PrimeCutsFitThreeByThreeTiles) {
  EXPECT_EQ(
      Job("grid=9x9 ranks-per-node=9 method=mj split=prime").mapped().off_node_edges,
      Job("grid=9x9 network=mesh:3x3 ranks-per-node=9 method=mj depth=2").mapped().off_node_edges);
  EXPECT_EQ(Job("grid=9x9 ranks-per-node=9 method=mj split=prime").mapped().off_node_edges, 36);
}

TEST(PaperMethod, RotationsFindTheAxesThatFit) {
  const std::string job = "grid=16x4 network=mesh:4x16 method=mj cuts=alternate";
  EXPECT_EQ(Job(job + " rotations=all").mapped().average_hops(), 1);
}

PointList<int> on_a_line(std::vector<int> places) {
  PointList<int> positions(0, 1);
  positions.values = std::move(places);
  return positions;
}

TEST(Transforms, ShiftUnrollsATorusAtItsLargestGap) {
  const auto at =
      machine_points({NetworkKind::kTorus, {10}, {}}, on_a_line({0, 1, 8, 9}), {}).values;
  EXPECT_THAT((std::array{at[3] - at[2], at[0] - at[2], at[1] - at[2]}), ElementsAre(1, 2, 3));
}

TEST(Transforms, ScaleStretchesSlowLinks) {
  const auto at = machine_points({NetworkKind::kMesh, {3}, {{4, 1}}}, on_a_line({0, 1, 2}),
                                 {false, true, {}, {}})
                      .values;
  EXPECT_DOUBLE_EQ(at[2] - at[1], 4 * (at[1] - at[0]));
}

TEST(Transforms, BoxesDoubleTheAxesAndIgnoredAxesHaveNoExtent) {
  const Machine machine = Job("grid=64 network=torus:4x4x4").machine;
  EXPECT_EQ(
      machine_points(machine.spec, machine.positions, {true, false, {}, {2, 2, 2}}).dimensions, 6);
  const Points points = machine_points(machine.spec, machine.positions, {true, false, {2}, {}});
  EXPECT_NEAR(points[0].back(), points[3].back(), 0.1);
}

TEST(Transforms, ASphereBecomesACubeAndThenAPlane) {
  Points sphere(0, 3);
  sphere.values = {0.6, 0.8, 0, 0, 0, -1};
  EXPECT_THAT(transform_tasks(sphere, TaskTransform::kCube).values,
              ElementsAre(testing::DoubleEq(0.75), 1, 0, 0, 0, -1));
  EXPECT_EQ(transform_tasks(sphere, TaskTransform::kFaces).dimensions, 2);
}

}  // namespace
}  // namespace georank::test
