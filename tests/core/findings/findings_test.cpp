#include "core/findings/grid_shape.hpp"
#include "core/findings/uneven_work.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

Environment under_srun() {
  return {{"SLURM_PROCID", "0"}, {"SLURM_STEP_ID", "0"}, {"SLURM_JOB_ID", "1"}};
}

/// Ranks that each want a processor for all of a run of 10 s, on one host.
CoreTally busy_ranks(const std::vector<CpuSet>& bindings, int cpus_of_job, int threads = 1) {
  CoreTally tally;
  for (int rank = 0; rank < length(bindings); ++rank) {
    const auto sharing =
        static_cast<double>(threads * std::ranges::count(bindings, bindings[rank]));
    const double running =
        10 * std::min(static_cast<double>(bindings[rank].count()) / sharing, 1.0);
    tally.add(rank, {1,
                     cpus_of_job,
                     threads,
                     false,
                     {{bindings[rank], 10.0 * threads, running, 10 - running}}});
  }
  return tally;
}

TEST(SharedCores, CostWhatTheIdleCoresWouldSave) {
  const auto loss = [](const CoreTally& tally) {
    return tally.shared_cores(10, under_srun()).value_or(Finding{}).seconds.value_or(0);
  };
  EXPECT_DOUBLE_EQ(loss(busy_ranks({1, 1}, 2)), 5);
  EXPECT_DOUBLE_EQ(loss(busy_ranks({1, 1, 1, 1}, 2)), 5);
  EXPECT_DOUBLE_EQ(loss(busy_ranks({1, 1, 0b1110}, 4)), 5);
  EXPECT_EQ(loss(busy_ranks({1, 2}, 4)), 0);
  EXPECT_EQ(loss(busy_ranks({3, 3, 3, 3}, 2)), 0);
  EXPECT_EQ(loss(busy_ranks({1, 1, 2, 2}, 2)), 0);
  const Finding threads = busy_ranks({1, 16}, 8, 4).shared_cores(10, under_srun()).value();
  EXPECT_DOUBLE_EQ(threads.seconds.value(), 7.5);
  EXPECT_THAT(threads.step, HasSubstr("srun --cpus-per-task=4 --cpu-bind=cores"));
}

TEST(SharedCores, AreNotBlamedForAnotherJobsThreads) {
  CoreTally tally;
  tally.add(0, {1, 8, 1, false, {{1, 10, 5, 5}}});
  EXPECT_FALSE(tally.shared_cores(10, {}));
}

TEST(Unbound, AreRanksThatSpanDomainsWhichCouldHoldThem) {
  const std::array<CpuSet, 2> domains{0b0011, 0b1100};
  EXPECT_THAT(busy_ranks({15, 15}, 4).unbound(domains, under_srun()).value().text,
              HasSubstr("2 ranks may wander"));
  EXPECT_FALSE(busy_ranks({3, 12}, 4).unbound(domains, {}));
  EXPECT_FALSE(busy_ranks({15}, 4, 4).unbound(domains, {}));
  EXPECT_FALSE(busy_ranks({15, 15}, 4).unbound(std::array<CpuSet, 1>{15}, {}));
}

std::optional<Finding> uneven(const std::vector<double>& work, const CoreTally& cores = {}) {
  QuantityTable table;
  for (const double seconds : work) table.push_back({seconds, 0, 0});
  const Machine machine = load_offline_machine(options_of("hosts=n[1-4] ranks-per-node=2"), 8);
  return find_uneven_work(table, cores, std::ranges::max(work), machine, sequence(8), under_srun());
}

TEST(UnevenWork, TellsASlowNodeFromSlowRanks) {
  const Finding node = uneven({10, 10, 14, 14, 10, 10, 10, 10}).value();
  EXPECT_EQ(node.seconds, 4);
  EXPECT_THAT(node.text, testing::ContainsRegex("ranks 2, 3.*slow node.*--exclude=n2"));
  const Finding ranks = uneven({10, 14, 14, 10, 10, 10, 10, 10}).value();
  EXPECT_EQ(ranks.seconds, 3);
  EXPECT_THAT(ranks.text, testing::ContainsRegex("ranks 1, 2.*on 2 different hosts"));
}

TEST(UnevenWork, IsNoIdleMasterAndNoNoiseOfACrowdedNode) {
  EXPECT_FALSE(uneven({0.1, 10, 10, 10, 10, 10, 10, 11}));
  EXPECT_FALSE(uneven({6, 6, 6, 10, 6, 6, 6, 6}, busy_ranks(std::vector<CpuSet>(8, 3), 2)));
}

/// What the faces of a mesh send in all, and the grid that a run would learn.
double bytes_of_faces(const std::vector<double>& mesh, Grid& grid) {
  for (int axis = 0; axis < 3; ++axis) {
    grid.stencil.push_back(
        {{0, 0, 0}, mesh[0] * mesh[1] * mesh[2] / grid.size() / (mesh[axis] / grid.extents[axis])});
    grid.stencil.back().offset[axis] = 1;
    if (grid.extents[axis] == 1) grid.stencil.pop_back();
  }
  return grid.graph().total_weight();
}

TEST(GridShape, AdvisesTheFewestBytesOfAllFactorisations) {
  Random random(1);
  int advised = 0;
  for (int round = 0; round < 200; ++round) {
    const auto any = [&](int least, int most) { return least + random.below(most - least + 1); };
    const std::vector<double> mesh{1e3 * any(1, 8), 1e3 * any(1, 8), 1e3 * any(1, 8)};
    const std::vector<bool> periodic(3, round % 2 == 0);
    Grid grid{{any(2, 4), any(2, 4), any(2, 4)}, periodic, Order::kRow, {}};
    const double bytes = bytes_of_faces(mesh, grid);
    std::map<std::string, double> others;
    double least = bytes;
    for (const int x : divisors(grid.size())) {
      for (const int y : divisors(grid.size() / x)) {
        Grid other{{x, y, grid.size() / x / y}, periodic, Order::kRow, {}};
        least = std::min(least, others[join(other.extents, "x")] = bytes_of_faces(mesh, other));
      }
    }
    const auto found = find_better_grid(
        {.ranks = grid.size(), .grid = PlacedGrid{grid, {}}, .flows = {}, .misfit = 0}, bytes, 1);
    ASSERT_EQ(found.has_value(), least < 0.85 * bytes) << round;
    if (!found) continue;
    ++advised;
    EXPECT_NEAR(others.at(std::string(words(found->step)[4])), least, 1e-9 * least);
    EXPECT_NEAR(found->seconds.value(), 1 - least / bytes, 1e-9);
  }
  EXPECT_GT(advised, 50);
}

}  // namespace
}  // namespace georank::test
