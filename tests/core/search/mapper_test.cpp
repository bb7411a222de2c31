#include <algorithm>
#include <set>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

Pattern random_pattern(Random& random) {
  const int size = 1 + random.below(60);
  Points points(size, 1 + random.below(4));
  // So few values give many duplicates.
  for (double& value : points.values) value = random.below(3);
  Grid grid = Grid::with_faces(random_extents(random, 3, 5));
  for (auto&& is_periodic : grid.periodic) is_periodic = random.below(2) == 1;
  switch (random.below(4)) {
    case 0:
      return Pattern::of_points(points);
    case 1:
      return Pattern::of_graph(random_graph(random, size, random.below(4 * size)));
    case 2:
      return Pattern::of_graph(random_graph(random, size, size * size), points);
    default:
      return Pattern::of_grid(grid);
  }
}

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

TEST(Mapper, GivesAValidAndRepeatableMappingForRandomJobs) {
  for (int seed = 0; seed < 600; ++seed) {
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
    ASSERT_LE(weighted_hops(pattern.graph, machine, mapping),
              weighted_hops(pattern.graph, machine, default_mapping(pattern.size(), slots)));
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
  job.machine.program_of_slot = block_slots(24, 16);
  const Mapping mapping = job.map();
  EXPECT_EQ(*std::max_element(mapping.begin(), mapping.begin() + 16), 15);
}

TEST(Mapper, UsesPackagesAtNoCostToTheNetwork) {
  Job job("grid=8x4 ranks-per-node=16");
  const auto plain = job.mapped().off_node_edges;
  job.machine.inner_groups = PointList<int>(32, kInnerLevels);
  for (int slot = 0; slot < 32; ++slot) std::ranges::fill(job.machine.inner_groups[slot], slot % 4);
  const Mapping mapping = job.map();
  EXPECT_EQ(measure(job.pattern.graph, job.machine, mapping).off_node_edges, plain);
  std::vector<int> packages;
  for (const int slot : mapping) packages.push_back(slot / 16 * 4 + slot % 4);
  EXPECT_EQ(cut_weight(job.pattern.graph, packages), 20);
}

}  // namespace
}  // namespace georank::test
