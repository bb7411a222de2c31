#include "core/refine/rank_classes.hpp"
#include "tests/core/search/random_pattern.hpp"

namespace georank::test {
namespace {

/// A chain of 32 ranks on 8 nodes, which the launcher takes from two switches in turn.
Job alternating_chain(NetworkKind kind) {
  Job job("grid=32 ranks-per-node=4");
  const NetworkSpec spec{kind, {}, {}};
  HostTable table{"alternating", spec, {}};
  for (int node = 0; node < 8; ++node) {
    table.places.push_back({concat('n', node), {concat(node % 2), "leaf"}});
  }
  job.machine = make_machine(table, spec, block_slots(32, 4));
  job.options.method.moves_whole_nodes = true;
  return job;
}

TEST(WholeNodes, CrossTheTopOfATreeOrDragonflyOnce) {
  // Of the seven edges between nodes, six stay under a switch and take two hops.
  EXPECT_EQ(alternating_chain(NetworkKind::kTree).mapped().hops, 6 * 2 + 6);
  EXPECT_EQ(alternating_chain(NetworkKind::kDragonfly).mapped().hops, 6 * 2 + 5);
}

TEST(WholeNodes, SnakeThroughATorus) {
  Job job("grid=64 ranks-per-node=4 network=torus:4x4");
  job.options.method.moves_whole_nodes = true;
  EXPECT_EQ(job.launched().hops, 18);
  EXPECT_EQ(job.mapped().hops, 15);
}

TEST(WholeNodes, StayOnAFlatNetwork) {
  Job job("grid=4x4 ranks-per-node=4");
  job.options.method.moves_whole_nodes = true;
  EXPECT_EQ(job.map(), sequence(16));
}

TEST(WholeNodes, TradePlacesOnlyWithTheirEqualsInRandomJobs) {
  int gains = 0;
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(concat("seed ", seed));
    Random random(seed);
    const Pattern pattern = random_pattern(random);
    const int slots = seed % 4 == 0 ? 1 + random.below(2 * pattern.size()) : pattern.size();
    Machine machine = random_machine(random, static_cast<NetworkKind>(1 + random.below(4)), slots);
    machine.kind_of_slot = block_slots(slots, seed % 3 == 0 ? 1 + random.below(slots) : slots);
    Method method = options_of(seed % 5 == 0 ? "method=mj" : "effort=0.1").method;
    method.moves_whole_nodes = true;

    const Mapping mapping = compute_mapping(pattern, machine, method);
    const Mapping launched = default_mapping(pattern.size(), slots);
    const Groups slots_of_node(machine.node_of_slot, machine.node_count());
    const auto places = places_in_nodes(machine);
    for (int rank = 0; rank < pattern.size(); ++rank) {
      const auto before = slots_of_node[machine.node_of_slot[launched[rank]]];
      const auto after = slots_of_node[machine.node_of_slot[mapping[rank]]];
      ASSERT_EQ(after.size(), before.size());
      ASSERT_EQ(places[mapping[rank]], places[launched[rank]]);
      ASSERT_EQ(mapping[std::ranges::find(launched, before[0]) - launched.begin()], after[0]);
      ASSERT_EQ(machine.kind_of_slot[mapping[rank]], machine.kind_of_slot[launched[rank]]);
    }
    if (!method.is_auto) continue;
    const Metrics before = measure(pattern.graph, machine, launched);
    const Metrics after = measure(pattern.graph, machine, mapping);
    ASSERT_LE(after.weighted_hops, before.weighted_hops);
    ASSERT_LE(after.max_latency, before.max_latency * (1 + 1e-9));
    if (after.weighted_hops < before.weighted_hops) ++gains;
  }
  EXPECT_GT(gains, 40);
}

}  // namespace
}  // namespace georank::test
