// What is learned from a run, and the mappings that come of it.

#include "core/files/profile_file.hpp"
#include "core/learn/command.hpp"
#include "core/learn/grid_rules.hpp"
#include "core/learn/observations.hpp"
#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

Observations grid_with_halo(int rows, int columns, double bytes) {
  Observations seen{rows * columns};
  for (const Flow& edge : Grid::with_faces({rows, columns}).graph().flows()) {
    seen.traffic.insert(seen.traffic.end(), {{edge.source, edge.destination, bytes},
                                             {edge.destination, edge.source, bytes}});
  }
  return seen;
}

/// An all-to-all on each set of `size` ranks that are `stride` apart.
void add_all_to_alls(Observations& seen, int size, int stride, std::uint64_t pair_bytes) {
  for (int first = 0; first < seen.ranks; ++first) {
    if (first / stride % size != 0) continue;
    const auto members = static_cast<std::uint64_t>(size);
    seen.collectives.uses.push_back({"MPI_Alltoall",
                                     length(seen.collectives.sets),
                                     -1,
                                     {members, members * members * pair_bytes}});
    seen.collectives.sets.push_back({values_of(std::array{Progression{first, stride, size}})});
  }
}

/// By way of the stored file.
Reading change_by_placing(const Observations& seen, int per_node) {
  const Pattern pattern = stored_profile(seen).pattern();
  const Machine machine =
      load_offline_machine(options_of(concat("ranks-per-node=", per_node)), seen.ranks);
  return compare(pattern, machine, sequence(seen.ranks), compute_mapping(pattern, machine))[0];
}

double off_node_share(const Observations& seen, int per_node) {
  const auto [before, after] = change_by_placing(seen, per_node);
  return after.off_node_volume / before.off_node_volume;
}

TEST(Recording, OfNothingHasNoPatternAndMovesNothing) {
  const Profile profile = learn({6});
  EXPECT_FALSE(profile.has_pattern());
  EXPECT_EQ(compute_mapping(profile.pattern(), Job("grid=6 ranks-per-node=2").machine),
            sequence(6));
}

TEST(Recording, HeavyRowsKeepTheLaunchersOrder) {
  Observations seen = grid_with_halo(6, 6, 1000);
  EXPECT_LT(off_node_share(seen, 6), 0.7);
  add_all_to_alls(seen, 6, 1, 50'000);
  EXPECT_EQ(off_node_share(seen, 6), 1);
}

TEST(Recording, HeavyColumnsGoOntoNodes) {
  Observations seen{8 * 16};
  add_all_to_alls(seen, 16, 1, 1000);
  add_all_to_alls(seen, 8, 16, 100'000);
  // Each node takes two columns, and so one of each rank's fifteen partners in its row.
  EXPECT_DOUBLE_EQ(off_node_share(seen, 16), 14 * 1000.0 / (7 * 100'000));
}

TEST(Recording, AButterflyIsNoGrid) {
  for (const int ranks : {16, 32, 64}) {
    Observations seen{ranks};
    for (int rank = 0; rank < ranks; ++rank) {
      for (int bit = 1; bit < ranks; bit *= 2) seen.traffic.push_back({rank, rank ^ bit, 5000});
    }
    const Profile profile = learn(seen);
    EXPECT_THAT(profile.describe(), testing::StartsWith("graph"));
    EXPECT_THAT(profile.pattern().describe(), testing::StartsWith("graph"));
  }
}

TEST(Recording, EveryoneTalkingToEveryoneIsNoGrid) {
  for (const int ranks : {8, 9, 12, 16, 18, 27}) {
    Observations seen{ranks};
    for (int pair = 0; pair < ranks * ranks; ++pair) {
      seen.traffic.push_back({pair / ranks, pair % ranks, 100});
    }
    EXPECT_FALSE(learn(seen).grid) << ranks;
  }
}

TEST(Recording, KeepsTheFlowsThatItsGridDoesNotTell) {
  Observations seen = grid_with_halo(5, 6, 1000);
  for (int rank = 2; rank < 30; ++rank) seen.traffic.push_back({rank, 0, 300});
  const Profile profile = learn(seen);
  ASSERT_TRUE(profile.grid);
  EXPECT_EQ(profile.pattern().graph.total_weight(),
            Graph::directed(30, seen.traffic).total_weight());
}

TEST(Recording, OfADensePatternAccountsForEveryByteAndMessage) {
  Observations seen{300};
  double total = 0;
  Random random(5);
  for (int rank = 0; rank < seen.ranks; ++rank) {
    std::vector<Flow> flows;
    for (int step = 1; step < seen.ranks; ++step) {
      total +=
          flows.emplace_back(Flow{rank, (rank + step) % 300, 1.0 + random.below(99), 2}).volume;
    }
    seen.add_rank(flows, {});
  }
  EXPECT_EQ(length(seen.traffic), 300 * 256);
  Profile profile{300, std::nullopt, seen.traffic, seen.light_traffic};
  profile.counts_messages = true;
  EXPECT_NEAR(measure(profile.pattern(), Job("grid=300").machine, sequence(300)).messages,
              2 * 300 * 299, 1e-3);
  EXPECT_NEAR(measure(profile.pattern(), Job("grid=300").machine, sequence(300)).volume, total,
              1e-3);
}

TEST(Recording, NeverMapsToMoreOffNodeBytes) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const int rows = 2 + random.below(4);
    const int columns = 2 + random.below(4);
    Observations seen = grid_with_halo(rows, columns, 1 << random.below(16));
    add_all_to_alls(seen, columns, 1, 1 << random.below(16));
    add_all_to_alls(seen, rows, columns, 1 << random.below(16));
    const auto [before, after] = change_by_placing(seen, 2 + random.below(2));
    const double cost_left = after.cost.overlapped / before.cost.overlapped;
    EXPECT_LE(after.off_node_volume, 1.02 * before.off_node_volume) << "seed " << seed;
    EXPECT_TRUE(cost_left == 1 || cost_left <= 0.97) << cost_left << " with seed " << seed;
  }
}

TEST(Recording, TellsEvenMessagesByItsStencilAndKeepsOthersAsFlows) {
  Observations seen = halo_traffic({4, 5}, {{900, 3}, {800, 70}});
  const Profile even = stored_profile(seen);
  EXPECT_THAT(even.flows, testing::IsEmpty());
  EXPECT_DOUBLE_EQ(even.pattern().recording.value().messages.value().total_weight(),
                   30 * 3 + 32 * 70);
  EXPECT_THAT(GridSample::of(even).extents, ElementsAre(5, 4));

  seen.traffic.push_back({3, 17, 0, 9000});
  const Profile uneven = stored_profile(seen);
  EXPECT_DOUBLE_EQ(uneven.pattern().recording.value().messages.value().total_weight(),
                   30 * 3 + 32 * 70 + 9000);
  EXPECT_THAT(GridSample::of(uneven).extents, testing::IsEmpty());
}

TEST(Recording, GivesEachRoleItsQuantities) {
  Profile profile{3, std::nullopt, {}};
  profile.quantities = {{0.5, 10, 0}, {1, 20, 0}, {2, 30, 7}};
  profile.roles = {1, 2, 0};
  EXPECT_THAT(read_profile(file_of(format_profile(profile))).in_roles().quantities,
              ElementsAre(Amounts{2, 30, 7}, Amounts{0.5, 10, 0}, Amounts{1, 20, 0}));
}

TEST(Command, IsNamedAfterTheScript) {
  const auto name = [](std::string_view line) {
    const auto parts = words(line);
    const Command command = Command::of_words({parts.begin(), parts.end()});
    return concat(command.program, '|', join(command.arguments, " "));
  };
  EXPECT_EQ(name("./bin/app -n 4"), "app|-n 4");
  EXPECT_EQ(name("/usr/bin/python3.11 -u -W ignore runs/solve.py 4"), "solve.py|4");
  EXPECT_EQ(name("python -m mpi4py solve.py"), "solve.py|");
  EXPECT_EQ(name("python3 -m package.tool -v"), "package.tool|-v");
  EXPECT_EQ(name("python3 -c pass"), "python3|-c pass");
  EXPECT_EQ(name("julia --project -t 4 main.jl"), "main.jl|");
  EXPECT_EQ(name("R --no-echo --file=fit.R --args 3"), "fit.R|--args 3");
}

}  // namespace
}  // namespace georank::test
