#include "core/refine/slot_placement.hpp"

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(SlotPlacement, KeepsTheSlotsOfRanksThatStayOnTheirNodes) {
  const Job job("grid=6 ranks-per-node=3");
  const Problem problem(job.pattern, job.machine);
  EXPECT_EQ(place_as_launched(problem), sequence(6));
  EXPECT_THAT(place_on_slots(problem, {0, 1, 0, 1, 1, 0}), ElementsAre(0, 5, 2, 3, 4, 1));
}

TEST(SlotPlacement, CutsARoutersRanksAtTheirNarrowest) {
  Job job("grid=2x8 ranks-per-node=8");
  job.machine = {{NetworkKind::kMesh, {1}, {}}, PointList<int>(2, 1), block_slots(16, 8)};
  const Mapping mapping = place_on_slots({job.pattern, job.machine}, Assignment(16, 0));
  EXPECT_EQ(measure(job.pattern.graph, job.machine, mapping).off_node_edges, 2);
}

TEST(SlotPlacement, GivesSlotsTheClassesOfTheirPlaces) {
  const Job job("grid=6 ranks-per-node=3");
  const Problem problem(job.pattern, job.machine, classes_by_remainder(job.machine, 3));
  EXPECT_THAT(place_on_slots(problem, {0, 1, 1, 1, 0, 0}), ElementsAre(0, 4, 5, 3, 1, 2));
}

}  // namespace
}  // namespace georank::test
