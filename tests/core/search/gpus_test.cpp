#include "core/refine/rank_classes.hpp"
#include "tests/core/search/random_pattern.hpp"

namespace georank::test {
namespace {

/// For each node, how many of its ranks choose each GPU.
PointList<int> gpu_loads(const Machine& machine, const Mapping& mapping, int gpus) {
  PointList<int> loads(machine.node_count(), gpus);
  for (int rank = 0; rank < length(mapping); ++rank) {
    ++loads[machine.node_of_slot[mapping[rank]]][rank % gpus];
  }
  return loads;
}

int worst_imbalance(const Machine& machine, const Mapping& mapping, int gpus) {
  const PointList<int> loads = gpu_loads(machine, mapping, gpus);
  int worst = 0;
  for (int node = 0; node < loads.size(); ++node) {
    worst = std::max(worst, std::ranges::max(loads[node]) - std::ranges::min(loads[node]));
  }
  return worst;
}

/// Whether each rank's place among its node's ranks is that of its slot, and whether its remainder
/// is too.
std::pair<bool, bool> agreement(const Machine& machine, const Mapping& mapping, int gpus) {
  const auto places = places_in_nodes(machine);
  std::vector<int> seen(machine.node_count());
  std::pair agrees(true, true);
  for (int rank = 0; rank < length(mapping); ++rank) {
    agrees.first &= seen[machine.node_of_slot[mapping[rank]]]++ == places[mapping[rank]];
    agrees.second &= rank % gpus == places[mapping[rank]] % gpus;
  }
  return agrees;
}

int edges_cut(const char* settings, int gpus) {
  Job job(settings);
  job.options.method.gpus_per_node = gpus;
  const Mapping mapping = job.map();
  EXPECT_EQ(worst_imbalance(job.machine, mapping, gpus), 0) << settings;
  EXPECT_EQ(agreement(job.machine, mapping, gpus), std::pair(true, true)) << settings;
  return static_cast<int>(measure(job.pattern.graph, job.machine, mapping).off_node_edges);
}

TEST(Gpus, GridsGetTheBestTilesThatUseEveryGpu) {
  EXPECT_EQ(edges_cut("grid=16x32 ranks-per-node=16", 4), 208);
  EXPECT_EQ(edges_cut("grid=12x24 ranks-per-node=24", 8), 96);
  EXPECT_EQ(edges_cut("grid=24x12 order=column ranks-per-node=24", 8), 96);
  EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4", 4), 12);
  EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4 method=mj", 4), 12);
}

TEST(Gpus, StayBesideTheirRanksWhereATileWouldStartInTheMiddleOfThem) {
  EXPECT_EQ(edges_cut("grid=2x6 ranks-per-node=4", 4), 8);
  EXPECT_GT(edges_cut("grid=10x10x10 ranks-per-node=8 node-levels=1x4", 8), 0);
}

TEST(Gpus, OneIsNoConstraint) { EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4", 1), 8); }

TEST(Gpus, AreUsedEvenlyInRandomJobs) {
  for (int seed = 0; seed < 240; ++seed) {
    SCOPED_TRACE(concat("seed ", seed));
    Random random(seed);
    const Pattern pattern = random_pattern(random);
    const int slots = seed % 4 == 0 ? 1 + random.below(2 * pattern.size()) : pattern.size();
    Machine machine = random_machine(random, static_cast<NetworkKind>(random.below(5)), slots);
    if (seed % 3 > 0) std::ranges::sort(machine.node_of_slot);
    if (seed % 5 == 0) {
      machine.inner_groups = PointList<int>(slots, 1);
      machine.inner_levels = {Level::kPackage};
      for (int& group : machine.inner_groups.values) group = random.below(2);
    }
    if (seed % 3 == 1) {
      const int per_node = 12 * (slots / 12 / machine.node_count() + 1);
      machine.node_of_slot = block_slots(slots, per_node);
      machine = machine.subset(sequence(slots));
    }
    Method method = options_of(random.below(4) == 0 ? "method=mj" : "effort=0.1").method;
    const int gpus = method.gpus_per_node = 2 + random.below(5);

    const Mapping mapping = compute_mapping(pattern, machine, method);
    ASSERT_LE(worst_imbalance(machine, mapping, gpus), 1);
    if (slots == pattern.size()) {
      const auto [in_order, by_remainder] = agreement(machine, mapping, gpus);
      ASSERT_TRUE(in_order && by_remainder >= agreement(machine, sequence(slots), gpus).second);
    }
    const Mapping launched = default_mapping(pattern.size(), slots);
    if (!method.is_auto || worst_imbalance(machine, launched, gpus) > 1) continue;
    const Metrics before = measure(pattern.graph, machine, launched);
    const Metrics after = measure(pattern.graph, machine, mapping);
    ASSERT_LE(after.weighted_hops, before.weighted_hops);
    ASSERT_LE(after.max_latency, before.max_latency * (1 + 1e-9));
  }
}

TEST(Gpus, ProgramsThatShareANodeKeepItsCounts) {
  Job job("grid=6x12 ranks-per-node=8");
  job.machine.kind_of_slot = block_slots(72, 45);
  job.options.method.gpus_per_node = 4;
  const Mapping mapping = job.map();
  EXPECT_EQ(worst_imbalance(job.machine, mapping, 4), 0);
  EXPECT_EQ(agreement(job.machine, mapping, 4), std::pair(true, true));
  EXPECT_EQ(*std::max_element(mapping.begin(), mapping.begin() + 45), 44);
  EXPECT_LT(job.mapped().off_node_edges, job.launched().off_node_edges);
}

}  // namespace
}  // namespace georank::test
