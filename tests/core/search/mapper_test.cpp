#include <algorithm>

#include "tests/core/search/random_pattern.hpp"

namespace georank::test {
namespace {

Method random_method(Random& random) {
  const auto pick = [&](const char* choices) {
    const auto all = words(choices);
    return all[random.below(length(all))];
  };
  return options_of(concat("effort=0.2 method=", pick("auto mj"),
                           " curve=", pick("z gray fz mfz hilbert"), " depth=", pick("0 1 2 3"),
                           " cuts=", pick("longest alternate"), " split=", pick("even prime"),
                           " rotations=", pick("1 5")))
      .method;
}

/// The parameter is the first of a hundred seeds. Under the sanitizers, the parts run side by side.
using RandomJobs = testing::TestWithParam<int>;
INSTANTIATE_TEST_SUITE_P(Mapper, RandomJobs, testing::Range(0, 600, 100));

TEST_P(RandomJobs, GetAValidAndRepeatableMapping) {
  for (int seed = GetParam(); seed < GetParam() + 100; ++seed) {
    SCOPED_TRACE(concat("seed ", seed));
    Random random(seed);
    const Pattern pattern = random_pattern(random);
    const int slots = seed % 3 == 0 ? 1 + random.below(2 * pattern.size()) : pattern.size();
    const Machine machine =
        random_machine(random, static_cast<NetworkKind>(random.below(5)), slots);
    const Method method = random_method(random);
    const Mapping mapping = compute_mapping(pattern, machine, method);
    ASSERT_EQ(mapping, compute_mapping(pattern, machine, method));
    ASSERT_EQ(mapping[0], 0);
    std::vector<int> loads(slots);
    for (const int slot : mapping) ++loads.at(slot);
    ASSERT_LE(std::ranges::max(loads) - std::ranges::min(loads), 1);
    if (!method.is_auto) continue;
    const Metrics before = measure(pattern.graph, machine, default_mapping(pattern.size(), slots));
    const Metrics after = measure(pattern.graph, machine, mapping);
    ASSERT_LE(after.weighted_hops, before.weighted_hops);
    ASSERT_LE(after.max_latency, before.max_latency * (1 + 1e-9));
  }
}

TEST(Mapper, FindsKnownOptima) {
  EXPECT_EQ(Job("grid=4x4 ranks-per-node=4").mapped().off_node_edges, 8);
  EXPECT_EQ(Job("grid=8x2x2 order=column ranks-per-node=8").mapped().off_node_edges, 12);
  EXPECT_EQ(Job("grid=12x12x12 ranks-per-node=27").mapped().off_node_edges, 3 * 3 * 144);
  EXPECT_EQ(Job("grid=16x16 periodic=1,1 network=torus:4x4x4x4").mapped().average_hops(), 1);
}

TEST(Mapper, PutsAFewRanksOnNodesCloseTogether) {
  EXPECT_EQ(Job("grid=3x3 network=torus:12x12").mapped().average_hops(), 1);
  EXPECT_LT(Job("grid=3x3 network=torus:12x12 method=mj").mapped().average_hops(), 1.5);
}

TEST(Mapper, PartitionsMoreRanksThanSlots) {
  EXPECT_EQ(Job("grid=8x8 network=mesh:2x2").mapped().hops, 16);
}

TEST(Mapper, GathersScatteredCliquesAndStars) {
  const Machine machine = Job("grid=64 ranks-per-node=8").machine;
  for (const int centres : {8, 64}) {
    std::vector<Flow> edges;
    for (int a = 0; a < centres; ++a) {
      for (int b = a + 8; b < 64; b += 8) edges.push_back({a, b, 1});
    }
    const Pattern pattern = Pattern::of_graph(Graph::undirected(64, edges));
    EXPECT_EQ(weighted_hops(pattern.graph, machine, compute_mapping(pattern, machine)), 0);
  }
}

TEST(Mapper, KeepsRanksWithinTheirPrograms) {
  Job job("grid=4x6 ranks-per-node=4");
  job.machine.kind_of_slot = block_slots(24, 16);
  const Mapping mapping = job.map();
  EXPECT_EQ(*std::max_element(mapping.begin(), mapping.begin() + 16), 15);
}

TEST(Mapper, UsesPackagesAtNoCostToTheNetwork) {
  Job job("grid=8x4 ranks-per-node=16");
  const auto plain = job.mapped().off_node_edges;
  job.machine.inner_groups = PointList<int>(32, length(kLevelsInNode));
  job.machine.inner_levels.assign(kLevelsInNode.begin(), kLevelsInNode.end());
  for (int slot = 0; slot < 32; ++slot) std::ranges::fill(job.machine.inner_groups[slot], slot % 4);
  const Mapping mapping = job.map();
  EXPECT_EQ(measure(job.pattern.graph, job.machine, mapping).off_node_edges, plain);
  std::vector<int> packages;
  for (const int slot : mapping) packages.push_back(slot / 16 * 4 + slot % 4);
  EXPECT_EQ(cut_weight(job.pattern.graph, packages), 20);
}

TEST(Mapper, FillsPackagesAndThenCachesOnOneNode) {
  Job job("grid=8x8 ranks-per-node=64");
  job.machine.inner_groups = PointList<int>(0, 2);
  job.machine.inner_levels = {Level::kPackage, Level::kCache};
  for (int slot = 0; slot < 64; ++slot) {
    job.machine.inner_groups.push_back(std::vector{slot / 32, slot / 8 % 4});
  }
  std::vector<int> packages;
  std::vector<int> caches;
  for (const int slot : job.map()) {
    packages.push_back(slot / 32);
    caches.push_back(slot / 8);
  }
  EXPECT_EQ(cut_weight(job.pattern.graph, packages), 8);
  EXPECT_EQ(cut_weight(job.pattern.graph, caches), 32);
}

TEST(Mapper, MatchesABruteForceSearchThatKeepsTheBusiestLink) {
  int bound_by_link = 0;
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(concat("seed ", seed));
    Random random(seed);
    Job job("grid=6 ranks-per-node=2");
    job.pattern = {Graph::undirected(6, random_graph(random, 6, 12).flows()), {}, std::nullopt};
    const Metrics launched = job.launched();
    double least = launched.weighted_hops;
    double least_allowed = least;
    for (Mapping other = sequence(6); other[0] == 0; std::ranges::next_permutation(other)) {
      const Metrics metrics = measure(job.pattern.graph, job.machine, other);
      least = std::min(least, metrics.weighted_hops);
      if (metrics.max_latency > launched.max_latency) continue;
      if (metrics.worst_node_volume > launched.worst_node_volume) continue;
      least_allowed = std::min(least_allowed, metrics.weighted_hops);
    }
    if (least < least_allowed) ++bound_by_link;
    const Metrics mapped = job.mapped();
    EXPECT_LE(mapped.max_latency, launched.max_latency);
    EXPECT_LE(mapped.weighted_hops, least_allowed);
  }
  EXPECT_GT(bound_by_link, 0);
}

}  // namespace
}  // namespace georank::test
