#include "core/refine/rebalance.hpp"

#include "core/refine/constraints.hpp"
#include "core/refine/quotas.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

Assignment rebalanced(const Job& job, Assignment assignment) {
  const Problem problem(job.pattern, job.machine);
  rebalance(problem, job.pattern.graph, fit_quotas(problem, assignment), assignment);
  return assignment;
}

TEST(Rebalance, LeavesABalancedAssignmentAlone) {
  EXPECT_THAT(rebalanced(Job("grid=4 ranks-per-node=2"), {0, 1, 1, 0}), ElementsAre(0, 1, 1, 0));
}

TEST(Rebalance, PassesRanksAlongAChainOfSites) {
  EXPECT_EQ(rebalanced(Job("grid=8 ranks-per-node=2 network=mesh:4"), {0, 0, 0, 1, 1, 2, 2, 3}),
            block_slots(8, 2));
}

TEST(Rebalance, FillsSitesThatNoEdgeLeadsTo) {
  Job job("grid=6 ranks-per-node=2");
  job.pattern.graph = Graph::undirected(6, {});
  const Assignment assignment = rebalanced(job, Assignment(6, 0));
  EXPECT_EQ(assignment[0], 0);
  EXPECT_THAT(assignment, testing::UnorderedElementsAre(0, 0, 1, 1, 2, 2));
}

TEST(Constraints, RankZeroTakesItsWholeTileAlongIfThatIsFree) {
  const Job job("grid=6 ranks-per-node=3");
  Assignment assignment{1, 1, 1, 0, 0, 0};
  meet_constraints({job.pattern, job.machine}, job.pattern.graph, assignment);
  EXPECT_EQ(assignment, block_slots(6, 3));
}

TEST(Constraints, AreMetFromAnyAssignment) {
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(concat("seed ", seed));
    Random random(seed);
    const int ranks = 1 + random.below(60);
    const Pattern pattern{random_graph(random, ranks, random.below(3 * ranks)), {}, std::nullopt};
    const Machine machine = random_machine(random, static_cast<NetworkKind>(seed % 5), ranks);
    const Problem problem(pattern, machine, classes_by_remainder(machine, 1 + random.below(6)));
    Assignment assignment = problem.sites.site_of_slot;
    random.shuffle(assignment);
    meet_constraints(problem, pattern.graph, assignment);

    ASSERT_EQ(assignment[0], problem.sites.site_of_slot[0]);
    const Quotas counts = count_classes(problem, assignment);
    for (int site = 0; site < counts.size(); ++site) {
      ASSERT_EQ(std::ranges::count(assignment, site), problem.sites.capacities[site]);
      ASSERT_LE(std::ranges::max(counts[site]) - std::ranges::min(counts[site]), 1);
    }
    ASSERT_EQ(count_surplus(problem, fit_quotas(problem, assignment), assignment), 0);
  }
}

}  // namespace
}  // namespace georank::test
