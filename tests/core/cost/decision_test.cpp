#include "core/learn/grid_rules.hpp"
#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

/// The figures after a move, as shares of those before.
Reading shares(double cost, double one_by_one, double bytes = 1, double link = 1) {
  Reading reading;
  reading.before.cost = {1, 1};
  reading.before.off_node_volume = reading.before.max_latency = 1;
  reading.after.cost = {cost, one_by_one};
  reading.after.off_node_volume = bytes;
  reading.after.max_latency = link;
  return reading;
}

Reason reason_for(const std::vector<Reading>& readings) {
  return decide(readings, Standard::for_traffic(3)).reason;
}

TEST(Decision, NamesEachKindOfLoss) {
  EXPECT_EQ(reason_for({shares(0.9, 1)}), Reason::kGains);
  EXPECT_EQ(reason_for({shares(0.98, 0.5)}), Reason::kGainsTooLittle);
  EXPECT_EQ(reason_for({shares(0.5, 0.5, 1.05)}), Reason::kMoreOffNodeBytes);
  EXPECT_EQ(reason_for({shares(0.5, 0.5, 1, 1.05)}), Reason::kBusierLink);
  EXPECT_EQ(reason_for({shares(0.5, 1.05)}), Reason::kCostsMore);
}

TEST(Decision, TakesNoTieForAGainOfTraffic) {
  EXPECT_EQ(decide(std::array{Reading{}}, Standard::for_traffic(0)).reason,
            Reason::kGainsTooLittle);
}

TEST(Decision, NeedsEveryReadingAndClaimsTheLeast) {
  EXPECT_EQ(reason_for({shares(0.2, 0.2, 0.1), shares(1.1, 1.1)}), Reason::kCostsMore);
  const Decision decision =
      decide(std::array{shares(0.2, 0.2, 0.7), shares(0.9, 0.9, 0.1)}, Standard::for_traffic(3));
  EXPECT_DOUBLE_EQ(decision.gain, 10);
  EXPECT_EQ(decision.claim.after.off_node_volume, 0.7);
}

TEST(Choice, KeepsRowsOfManySmallMessagesWhole) {
  for (const auto& [rows, columns] : {std::pair(4, 4), {6, 3}, {5, 8}, {16, 16}}) {
    const std::string nodes = concat("ranks-per-node=", columns);
    const Choice chatty = choice_for(
        stored_profile(halo_traffic({rows, columns}, {{50'000, 1}, {6'000, 200}})), nodes);
    EXPECT_EQ(chatty.mapping, sequence(rows * columns)) << nodes;
    EXPECT_EQ(chatty.reason, Reason::kMoreMessages) << nodes;
    const Choice quiet =
        choice_for(stored_profile(halo_traffic({rows, columns}, {{50'000, 1}, {6'000, 2}})), nodes);
    EXPECT_LT(bytes_left(quiet.claim), 0.7) << nodes;
  }
}

TEST(Choice, JoinsRanksThatTradeOnlyEmptyMessages) {
  const Choice choice =
      choice_for(stored_profile(halo_traffic({3, 3}, {{0, 500}, {0, 1}})), "ranks-per-node=3");
  EXPECT_EQ(choice.claim.after.off_node_messages, 12);
}

TEST(Choice, GoesByBytesForAProfileWithoutCountsOfMessages) {
  Profile profile = stored_profile(halo_traffic({4, 4}, {{50'000, 1}, {6'000, 200}}));
  profile.counts_messages = false;
  EXPECT_LT(bytes_left(choice_for(profile, "ranks-per-node=4").claim), 0.2);
}

TEST(Choice, OfAGuessKnowsOfTheMessagesToo) {
  const Profile model = stored_profile(halo_traffic({4, 4}, {{50'000, 1}, {6'000, 200}}));
  const Profile guessed = carry_over(model, {0, {6, 5}});
  EXPECT_EQ(choice_for(guessed, "ranks-per-node=6").reason, Reason::kMoreMessages);
}

TEST(Choice, TakesAGainInsideNodesBesideANearTieBetweenThem) {
  for (const int nodes : {2, 3, 5}) {
    Observations seen{6 * nodes};
    for (int rank = 0; rank < seen.ranks; ++rank) {
      if (rank % 6 < 3) seen.traffic.push_back({rank, rank + 3, 1e6, 1});
      seen.traffic.push_back({rank, (rank + 6) % seen.ranks, 1000.0 + rank, 0});
    }
    const Reading claim = choice_for(stored_profile(seen), "ranks-per-node=6 node-levels=3").claim;
    EXPECT_LT(claim.after.crossing_volume(0), 0.02 * claim.before.crossing_volume(0)) << nodes;
  }
}

TEST(Choice, SpreadsTheGpusOfALearnedPatternWhateverThatCosts) {
  for (const auto& [nodes, gpus] : {std::pair(2, 2), {4, 2}, {3, 3}, {4, 4}}) {
    // The launcher deals ranks out in turn, and each node's ranks form a chain.
    const Profile profile = stored_profile(halo_traffic({2 * gpus, nodes}, {{1000, 1}, {}}));
    std::vector<int> node_of_slot = sequence(profile.ranks);
    for (int& node : node_of_slot) node %= nodes;
    const Machine machine = make_plain_machine({}, nodes, node_of_slot);
    Team alone;
    const Choice choice = choose_mapping(profile.pattern(), machine,
                                         options_of(concat("gpus-per-node=", gpus)).method, alone);
    PointList<int> users(nodes, gpus);
    for (int rank = 0; rank < profile.ranks; ++rank)
      ++users[node_of_slot[choice.mapping[rank]]][rank % gpus];
    EXPECT_THAT(users.values, testing::Each(2)) << nodes << " nodes of " << gpus;
    EXPECT_EQ(choice.reason, Reason::kGpuRule);
  }
}

TEST(Choice, OfASmallJobDoesNotTradeItsGainForOffNodeBytes) {
  for (int seed = 0; seed < 4; ++seed) {
    // Each node starts with a heavy pair, but the pairs lie anywhere on the torus.
    Random random(seed);
    auto node_of_cell = sequence(16);
    random.shuffle(node_of_cell);
    Observations seen{32};
    for (const Flow& edge : Grid::with_faces({4, 4}).graph().flows()) {
      seen.traffic.push_back({2 * node_of_cell[edge.source] + random.below(2),
                              2 * node_of_cell[edge.destination] + random.below(2),
                              1e6 + random.below(400'000), 1});
    }
    for (int node = 0; node < 16; ++node)
      seen.traffic.push_back({2 * node, 2 * node + 1, 1.4e6, 1});
    const Reading claim =
        choice_for(stored_profile(seen), "network=torus:4x4 ranks-per-node=2").claim;
    EXPECT_LT(claim.after.weighted_hops, 0.6 * claim.before.weighted_hops) << "seed " << seed;
    EXPECT_LE(bytes_left(claim), 1.02) << "seed " << seed;
  }
}

MpiLibrary unknown_mpi() { return MpiLibrary::of_version("mpich", "MVAPICH Version: 4.1"); }

TEST(Readings, OfAKnownMpiAreOne) {
  Observations seen = halo_traffic({4, 4}, {{1000, 1}, {1000, 1}});
  add_world_calls(seen, "MPI_Bcast", 1, 4000);
  Mapping reversed = sequence(16);
  std::ranges::reverse(reversed);
  EXPECT_EQ(compare(stored_profile(seen).pattern(), Job("grid=16 ranks-per-node=4").machine,
                    sequence(16), reversed)
                .size(),
            1U);
}

TEST(Readings, HoldTheWorstOfAllMixturesOfAlgorithms) {
  constexpr std::array kFunctions{"MPI_Bcast", "MPI_Allreduce", "MPI_Igather", "MPI_Allgather",
                                  "MPI_Scan"};
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Observations seen = halo_traffic({3, 4}, {{1.0 * random.below(1 << 18), 1}, {100, 1}});
    add_world_calls(seen, kFunctions[seed % 5], 1, 8 << random.below(14));
    add_world_calls(seen, kFunctions[(seed + 1 + seed / 5) % 5], 1, 8 << random.below(14));
    const Pattern pattern = stored_profile(seen, unknown_mpi()).pattern();
    const Machine machine = Job("grid=12 ranks-per-node=4").machine;
    Mapping mapping = sequence(12);
    random.shuffle(mapping);
    MappedTraffic before(pattern, machine, sequence(12));
    MappedTraffic after(pattern, machine, mapping);

    const auto questions = pattern.recording.value().collectives.open_questions();
    ASSERT_EQ(questions.size(), 2U);
    const auto [first, second] = std::pair(*questions.begin(), *questions.rbegin());
    double worst = 0;
    for (int both = 0; both < first.second * second.second; ++both) {
      const Assumptions assumed{{first.first, both % first.second},
                                {second.first, both / first.second}};
      worst = std::max(worst, bytes_left({before.metrics(assumed), after.metrics(assumed)}));
    }
    const auto readings = after.readings_against(before);
    EXPECT_NEAR(bytes_left(std::ranges::max(readings, {}, bytes_left)), worst, 1e-9)
        << "seed " << seed;
  }
}

TEST(Choice, UnderAnUnknownMpiRisksNoHeavyCollectiveButTakesASafeGain) {
  const auto left = [](std::uint64_t block, const MpiLibrary& mpi) {
    Observations seen = halo_traffic({4, 4}, {{1e6, 10}, {}});
    add_world_calls(seen, "MPI_Allreduce", 10, block);
    return bytes_left(choice_for(stored_profile(seen, mpi), "ranks-per-node=4").claim);
  };
  const MpiLibrary known{MpiRelease::kMpich};
  EXPECT_LT(left(400'000, known), 0.6);
  EXPECT_EQ(left(400'000, unknown_mpi()), 1);
  EXPECT_LT(left(800, unknown_mpi()), 0.5);
  EXPECT_GT(left(800, unknown_mpi()), left(800, known));
}

}  // namespace
}  // namespace georank::test
