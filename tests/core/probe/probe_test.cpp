#include "tests/core/probe/simulated_network.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

std::vector<std::string> hosts_for(int nodes) {
  std::vector<std::string> hosts(nodes);
  for (int node = 0; node < nodes; ++node) hosts[node] = concat('n', node);
  return hosts;
}

Machine tree_of(const std::vector<int>& leaves) {
  HostTable table{"given", NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  for (const int leaf : leaves) table.places.push_back({"", {concat(leaf)}});
  return make_machine(table, std::nullopt, sequence(length(leaves)));
}

TEST(Probe, FindsUnevenLeavesOfShuffledNodesFromFewPairs) {
  Random random(1);
  auto leaves = SimulatedNetwork::uneven_leaves(1024, random);
  random.shuffle(leaves);
  SimulatedNetwork network(leaves, 1);
  const Probe probe = Probe::run(1024, network);
  ASSERT_EQ(probe.levels.size(), 1U);
  EXPECT_GE(network.share_right(probe.levels[0]), 0.98);
  EXPECT_LE(network.most_partners(), 64);
  EXPECT_NEAR(probe.timings.far_hop, (15.6e-6 - 12.65e-6) / 4, 0.1e-6);
}

TEST(Probe, LeavesAFlatNetworkFlatAtAnySize) {
  for (const int nodes : {2, 3, 4, 5, 8, 16, 17, 64, 300}) {
    for (int seed = 0; seed < 5; ++seed) {
      SimulatedNetwork network(std::vector<int>(nodes), seed);
      const Probe probe = Probe::run(nodes, network);
      EXPECT_THAT(probe.levels, testing::IsEmpty()) << nodes << ' ' << seed;
      EXPECT_LE(network.most_partners(), 18);
    }
  }
}

TEST(Probe, TakesEachNodesOwnOffsetOffItsTrips) {
  for (const auto& [nodes, in_leaf] : {std::pair(8, 4), {12, 9}, {16, 4}, {32, 16}, {96, 16}}) {
    int found = 0;
    for (int seed = 0; seed < 20; ++seed) {
      auto leaves = block_slots(nodes, in_leaf);
      Random random(seed);
      if (seed % 2 == 1) random.shuffle(leaves);
      SimulatedNetwork network(leaves, seed);
      SimulatedNetwork flat(std::vector<int>(nodes), seed);
      network.use_uneven_nodes();
      flat.use_uneven_nodes();
      const auto levels = Probe::run(nodes, network).levels;
      found += levels.size() == 1 && network.share_right(levels[0]) == 1 ? 1 : 0;
      EXPECT_THAT(Probe::run(nodes, flat).levels, testing::IsEmpty()) << nodes << ' ' << seed;
    }
    EXPECT_GE(found, 18) << nodes;
  }
}

TEST(Probe, FindsSeveralLevels) {
  RoundTrips trips(8);
  for (int a = 0; a < 8; ++a) {
    for (int b = 0; b < a; ++b)
      trips.add(Round{{a, b}}, std::array{a / 2 == b / 2 ? 2e-6 : a / 4 == b / 4 ? 2.5e-6 : 4e-6});
  }
  const Probe probe{trips, trips.levels()};
  const Machine machine = make_machine(probe.as_table(hosts_for(8)), std::nullopt, sequence(8));
  EXPECT_THAT(
      (std::array{machine.node_hops(0, 1), machine.node_hops(0, 3), machine.node_hops(0, 4)}),
      ElementsAre(2, 4, 6));
}

TEST(Probe, FindsNoLevelAmongShortTripsThatAreAsNoisyAsItsStep) {
  RoundTrips trips(8);
  for (const double noise : {0.6, 1.0, 1.5}) {
    for (int a = 0; a < 8; ++a) {
      for (int b = 0; b < a; ++b) {
        const double near = (a / 2 == b / 2 ? 20e-6 : 50e-6) * noise;
        trips.add(Round{{a, b}}, std::array{a / 4 == b / 4 ? near : 2e-3});
      }
    }
  }
  ASSERT_EQ(trips.levels().size(), 1U);
  EXPECT_EQ(trips.levels()[0].groups, 2);
}

TEST(Probe, TellsWhereAGivenTopologyIsWrongAndNamesASlowNode) {
  const std::vector leaves{0, 1, 0, 1, 0, 1, 0};
  SimulatedNetwork network(leaves, 1);
  network.slow_node = 2;
  const Probe probe = Probe::run(7, network);
  EXPECT_FALSE(probe.contradiction_of(tree_of(leaves)));
  EXPECT_TRUE(probe.contradiction_of(tree_of({0, 0, 0, 0, 1, 1, 1})));
  const auto slow = probe.slow_nodes(tree_of(leaves));
  ASSERT_EQ(slow.size(), 1U);
  EXPECT_EQ(slow[0].node, 2);
}

TEST(Probe, NamesNoNodeThatIsAsFastAsHalfOfTheJob) {
  const std::vector leaves{0, 1, 0, 1};
  SimulatedNetwork network(leaves, 1);
  network.slow_node = 2;
  EXPECT_THAT(Probe::run(4, network).slow_nodes(tree_of(leaves)), testing::IsEmpty());
}

TEST(Timings, NeverPriceTheInsideOfANodeAsTheNetwork) {
  const LinkTimes link{20e-6, 5e-6, 1e-9};
  const Prices prices = Timings{link, link}.prices();
  EXPECT_EQ(prices[Level::kNode].byte, 1e-9);
  EXPECT_DOUBLE_EQ(prices[Level::kPackage].byte, 0.5e-9);
  EXPECT_LT(prices[Level::kCore].message, prices[Level::kPackage].message);
}

}  // namespace
}  // namespace georank::test
