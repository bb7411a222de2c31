#include "tests/core/cost/nested_tiles.hpp"
#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

Cost cost_of_flow(const Flow& flow, std::string_view settings) {
  const Machine machine = load_offline_machine(options_of(settings), 8);
  CostTally tally(machine);
  tally.add_counted(flow);
  return tally.finish().cost;
}

TEST(Cost, OfNoTrafficIsNothing) {
  EXPECT_EQ(cost_of_flow({0, 1}, "ranks-per-node=4").one_by_one, 0);
}

TEST(Cost, OfOneFlowBetweenTwoNodesIsKnown) {
  // The sender takes 1.4 s, so the mean node takes 0.7 s. The hop's 0.35 s are shared by two. One
  // by one, a message costs 48 times as much, over the 4 ranks of a node.
  const Cost cost = cost_of_flow({0, 4, 25e9, 4e6}, "ranks-per-node=4");
  EXPECT_DOUBLE_EQ(cost.overlapped, (0.7 + 1.4) / 2 + 0.35 / 2);
  EXPECT_DOUBLE_EQ(cost.one_by_one, (2.9 + 5.8) / 2 + 1.45 / 2);
}

TEST(Cost, RisesWithEachLevelForBytesAndForMessages) {
  for (const auto& [bytes, messages] : {Halo{1e6, 0}, Halo{0, 100}}) {
    double last = 0;
    for (const int peer : {1, 2, 4, 8, 16, 32}) {
      const double cost = cost_of_flow({0, peer, bytes, messages},
                                       "network=mesh:3 ranks-per-node=16 node-levels=2x2x2")
                              .overlapped;
      EXPECT_GT(cost, last) << "to slot " << peer;
      last = cost;
    }
  }
}

TEST(Cost, FollowsASlowLinkOnlyWhereItsSpeedIsKnown) {
  const auto cost = [](const char* settings) {
    return cost_of_flow({0, 1, 1e9}, settings).overlapped;
  };
  EXPECT_GT(cost("network=mesh:3 bandwidth=1,10"), 4 * cost("network=mesh:3 bandwidth=10,1"));
  EXPECT_DOUBLE_EQ(cost("network=mesh:3 bandwidth=10,1"), cost("network=mesh:3"));
}

TEST(Cost, OfAGridEqualsThatOfItsFlowsInRandomJobs) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Observations seen = halo_traffic(
        {3 + random.below(3), 3 + random.below(3)},
        {{1.0 + random.below(9000), 1.0 + random.below(9)}, {5000, 1.0 + random.below(9)}});
    const Machine machine = random_machine(random, static_cast<NetworkKind>(seed % 5), seen.ranks);
    Mapping mapping = sequence(seen.ranks);
    random.shuffle(mapping);
    CostTally by_flows(machine);
    for (const Flow& flow : renumbered(seen.traffic, mapping)) by_flows.add_counted(flow);
    const Cost expected = by_flows.finish().cost;
    const Cost got = measure(stored_profile(seen).pattern(), machine, mapping).cost;
    EXPECT_NEAR(got.overlapped / expected.overlapped, 1, 1e-9) << "seed " << seed;
    EXPECT_NEAR(got.one_by_one / expected.one_by_one, 1, 1e-9) << "seed " << seed;
  }
}

/// A periodic grid with 26 neighbours, and 64^3 cells of doubles on each rank.
Pattern halo_of_26(const std::vector<int>& extents, int width, int fields) {
  Grid grid{extents, {true, true, true}, Order::kRow, {}};
  // The offsets after the middle one are one of each opposite pair.
  for (int number = 14; number < 27; ++number) {
    const std::vector<int> offset{number / 9 - 1, number / 3 % 3 - 1, number % 3 - 1};
    double bytes = 8.0 * fields;
    for (const int step : offset) bytes *= step == 0 ? 64 : width;
    grid.stencil.push_back({offset, 2 * bytes, 2});
  }
  Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
  profile.counts_messages = true;
  return profile.pattern();
}

// The times are those of 27 nodes of Betzy, as published with ghexbench.
TEST(Cost, GivesTheRatiosThatWereMeasuredOnBetzy) {
  struct Run {
    int ranks_of_cache, width, fields;
    double least, most;
  };
  for (const Run& run : {Run{2, 1, 1, 0.58, 0.61}, Run{2, 5, 8, 0.67, 0.68},
                         Run{4, 1, 1, 0.46, 0.57}, Run{4, 5, 8, 0.72, 0.75}}) {
    const Pattern pattern = halo_of_26({6 * run.ranks_of_cache, 12, 12}, run.width, run.fields);
    const Machine machine = load_offline_machine(
        options_of(concat("node-levels=2x4x4 ranks-per-node=", 32 * run.ranks_of_cache)),
        pattern.size());
    const Mapping tiled =
        nested_tiles(pattern.grid.value(),
                     {{run.ranks_of_cache / 2, 1, 2}, {2, 2, 1}, {1, 2, 2}, {2, 1, 1}, {3, 3, 3}});
    const auto [plain, placed] = compare(pattern, machine, sequence(pattern.size()), tiled)[0];
    const double ratio = placed.cost.overlapped / plain.cost.overlapped;
    std::cout << concat("modelled ", fixed(ratio, 2), ", measured ", run.least, " to ", run.most,
                        '\n');
    EXPECT_GT(ratio, run.least - 0.08);
    EXPECT_LT(ratio, run.most + 0.08);
  }
}

}  // namespace
}  // namespace georank::test
