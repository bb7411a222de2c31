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

/// How many more ranks could be on a slot of their own GPU, by moves within nodes.
int missed_matches(const Machine& machine, const Mapping& mapping, int gpus) {
  const auto places = places_in_nodes(machine);
  PointList<int> unmatched = gpu_loads(machine, mapping, gpus);
  int missed = 0;
  for (int slot = 0; slot < machine.slot_count(); ++slot) {
    if (unmatched[machine.node_of_slot[slot]][places[slot] % gpus]-- > 0) ++missed;
  }
  for (int rank = 0; rank < length(mapping); ++rank) {
    if (places[mapping[rank]] % gpus == rank % gpus) --missed;
  }
  return missed;
}

int edges_cut(const char* settings, int gpus) {
  Job job(settings);
  job.options.method.gpus_per_node = gpus;
  const Mapping mapping = job.map();
  EXPECT_EQ(worst_imbalance(job.machine, mapping, gpus), 0) << settings;
  EXPECT_EQ(missed_matches(job.machine, mapping, gpus), 0) << settings;
  return static_cast<int>(measure(job.pattern.graph, job.machine, mapping).off_node_edges);
}

TEST(Gpus, GridsGetTheBestTilesThatUseEveryGpu) {
  EXPECT_EQ(edges_cut("grid=16x32 ranks-per-node=16", 4), 208);
  EXPECT_EQ(edges_cut("grid=12x24 ranks-per-node=24", 8), 96);
  EXPECT_EQ(edges_cut("grid=24x12 order=column ranks-per-node=24", 8), 96);
  EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4", 4), 12);
  EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4 method=mj", 4), 12);
}

TEST(Gpus, OneIsNoConstraint) { EXPECT_EQ(edges_cut("grid=4x4 ranks-per-node=4", 1), 8); }

TEST(Gpus, MoreThanThereAreRanksAreNoConstraint) {
  Job job("grid=4x4 ranks-per-node=4");
  job.options.method.gpus_per_node = 1 << 30;
  EXPECT_EQ(job.mapped().off_node_edges, 8);
}

TEST(Gpus, ScatteredGroupsThatUseEveryGpuAreGathered) {
  Random random(1);
  std::vector<Flow> edges;
  std::vector<std::vector<int>> runs(4, sequence(8));
  for (auto& order : runs) random.shuffle(order);
  for (int group = 0; group < 8; ++group) {
    for (int gpu = 1; gpu < 4; ++gpu) {
      edges.push_back({4 * runs[gpu - 1][group] + gpu - 1, 4 * runs[gpu][group] + gpu, 1});
    }
  }
  Job job("grid=32 ranks-per-node=4");
  job.pattern = {Graph::undirected(32, edges), {}, std::nullopt};
  job.options.method.gpus_per_node = 4;
  EXPECT_EQ(job.mapped().off_node_edges, 0);
}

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
    Method method = options_of(random.below(4) == 0 ? "method=mj" : "effort=0.1").method;
    const int gpus = method.gpus_per_node = 2 + random.below(5);

    const Mapping mapping = compute_mapping(pattern, machine, method);
    ASSERT_LE(worst_imbalance(machine, mapping, gpus), 1);
    if (slots == pattern.size()) {
      ASSERT_EQ(missed_matches(machine, mapping, gpus), 0);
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
  EXPECT_EQ(missed_matches(job.machine, mapping, 4), 0);
  EXPECT_EQ(*std::max_element(mapping.begin(), mapping.begin() + 45), 44);
  EXPECT_LT(job.mapped().off_node_edges, job.launched().off_node_edges);
}

}  // namespace
}  // namespace georank::test
