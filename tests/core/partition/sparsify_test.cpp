#include "core/partition/sparsify.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

/// A chain of 20 with edges of weight 1000, and 171 edges of weight 1 between all other pairs.
Graph chain_in_noise() {
  std::vector<Flow> edges;
  for (int a = 0; a < 20; ++a) {
    for (int b = a + 1; b < 20; ++b) edges.push_back({a, b, b == a + 1 ? 1000.0 : 1.0});
  }
  return Graph::undirected(20, edges);
}

TEST(Sparsify, LeavesSparseGraphsAlone) {
  EXPECT_FALSE(sparsify(Graph::undirected(3, {}), 1));
  EXPECT_FALSE(sparsify(Grid::with_faces({4, 4, 4}).graph(), 1e9));
}

TEST(Sparsify, DropsEqualEdgesAllOrNone) {
  EXPECT_FALSE(sparsify(chain_in_noise(), 170));
  EXPECT_EQ(sparsify(chain_in_noise(), 171).value_or(Graph()).total_weight(), 19000);
}

TEST(Sparsify, DropsNoMoreThanIsNegligible) {
  Random random(1);
  const Graph graph = random_graph(random, 40, 600);
  for (const double share : {0.1, 0.3, 0.9}) {
    const Graph sparse = sparsify(graph, share * graph.total_weight()).value_or(graph);
    EXPECT_LT(sparse.arc_count(), graph.arc_count());
    EXPECT_GE(sparse.total_weight(), (1 - share) * graph.total_weight());
  }
}

}  // namespace
}  // namespace georank::test
