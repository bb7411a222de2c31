#include "core/files/profile_file.hpp"
#include "core/learn/observations.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

std::vector<Flow> traffic_of(const Graph& graph) {
  std::vector<Flow> flows;
  for (const Flow& edge : graph.flows()) {
    flows.insert(flows.end(), {{edge.source, edge.destination, 500 * edge.volume},
                               {edge.destination, edge.source, 500 * edge.volume}});
  }
  return flows;
}

// As GROMACS has them with 12 + 4 ranks: three of particles and one of PME, four times in a ring.
TEST(Learning, TakesNoRingOfCliquesForAGrid) {
  std::vector<Flow> edges;
  for (int rank = 0; rank < 16; ++rank) {
    edges.push_back({rank, (rank + 4) % 16, 80});
    for (int other = rank / 4 * 4; other < rank; ++other) edges.push_back({other, rank, 100});
  }
  const auto grid_of = [](const Graph& graph) {
    return learn({16, traffic_of(graph), {}, {}}).grid;
  };
  EXPECT_FALSE(grid_of(Graph::undirected(16, edges)));
  EXPECT_TRUE(grid_of(Grid::with_faces({2, 2, 4}, {}, Order::kColumn).graph()));
}

TEST(Learning, FindsRandomGridsInSpiteOfChatter) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::vector<int> extents = random_extents(random, 3, 4);
    for (int& extent : extents) extent += 4;
    Grid grid = Grid::with_faces(extents, {}, Order::kColumn);
    for (auto&& is_periodic : grid.periodic) is_periodic = random.below(2) == 1;
    auto flows = traffic_of(grid.graph());
    for (int rank = 1; seed % 2 == 1 && grid.size() > 10 && rank < grid.size(); ++rank) {
      flows.push_back({rank, 0, 5000});
    }
    const Profile profile =
        read_profile(file_of(format_profile(learn({grid.size(), flows, {}, {}}))));
    ASSERT_EQ(profile.describe(), grid.describe()) << "seed " << seed;
  }
}

TEST(Learning, WeighsEachOffsetByItsVolume) {
  const Grid grid{{6, 5},
                  {false, false},
                  Order::kColumn,
                  {{{0, 1}, 1}, {{1, -1}, 2}, {{1, 0}, 30}, {{1, 1}, 2}}};
  const Profile profile = learn({30, traffic_of(grid.graph()), {}, {}});
  EXPECT_TRUE(profile.flows.empty());
  EXPECT_EQ(profile.pattern().graph.total_weight(), 1000 * grid.graph().total_weight());
}

TEST(Learning, FindsAGridWhoseRanksAreShuffled) {
  Random random(3);
  auto ranks = sequence(6 * 5 * 4);
  random.shuffle(ranks);
  const Pattern pattern =
      Pattern::of_graph(Grid::with_faces({6, 5, 4}).graph().contract(ranks, 120));
  ASSERT_TRUE(pattern.grid);
  EXPECT_THAT(pattern.grid->extents, testing::UnorderedElementsAre(4, 5, 6));
}

TEST(Learning, KeepsAnIrregularGraphAsItIs) {
  Random random(4);
  const Graph graph = random_graph(random, 40, 150);
  const Profile profile = read_profile(file_of(format_profile(learn({40, graph.flows(), {}, {}}))));
  EXPECT_FALSE(profile.grid);
  EXPECT_EQ(profile.pattern().graph.total_weight(), graph.total_weight());
}

TEST(Profile, FromANewerReleaseIsRefusedByName) {
  EXPECT_THAT(complaint([] {
                read_profile(file_of(R"({"format": "georank-profile", "format_version": 99})"));
              }),
              HasSubstr("input: has format version 99"));
}

}  // namespace
}  // namespace georank::test
