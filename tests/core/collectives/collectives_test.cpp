#include "core/collectives/model.hpp"
#include "core/logs/call_tables.hpp"
#include "core/metrics/collective_flows.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(RankSet, IsWrittenAsRanges) {
  EXPECT_EQ(format_rank_set({{0, 1, 2, 3, 20, 16, 12, 31}}), "0..3 20..12/4 31");
  EXPECT_EQ(format_rank_set({{4, 7, 0, 1, 2}, 2}), "4 7 & 0..2");
}

TEST(RankSet, ReadsBackAsItWas) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    RankSet set{sequence(40)};
    if (seed % 2 == 0) random.shuffle(set.ranks);
    std::erase_if(set.ranks, [&](int rank) { return rank > 1 && random.below(3) == 0; });
    set.local_size = random.below(length(set.ranks));
    ASSERT_EQ(parse_rank_set(format_rank_set(set), 40), set) << "seed " << seed;
  }
}

TEST(RankSet, RefusesWhatIsNoSet) {
  for (const char* text : {"", "0 0", "0..8", "1..x", "0..4/0", "0 &", "0..7 0..7", "0 & 1 & 2"}) {
    EXPECT_THROW(parse_rank_set(text, 8), InputError) << text;
  }
}

TEST(CollectiveForm, IsToldFromTheName) {
  for (const char* name : {"MPI_Iallreduce", "MPI_Allreduce_init_c", "MPIX_Allreduce_init"}) {
    EXPECT_EQ(CollectiveForm::of(name).operation, Operation::kAllreduce) << name;
    EXPECT_FALSE(CollectiveForm::of(name).is_blocking) << name;
  }
  EXPECT_TRUE(CollectiveForm::of("MPI_Exscan_c").is_blocking);
  EXPECT_EQ(CollectiveForm::of("MPI_Alltoallv").operation, Operation::kOther);
}

TEST(Algorithms, EveryTreeReachesEveryMemberOnce) {
  for (int tree = 0; is_tree(static_cast<Algorithm>(tree)); ++tree) {
    for (int size = 1; size < 70; ++size) {
      std::vector<int> received(size);
      received[0] = 1;
      for_each_message(static_cast<Algorithm>(tree), size, [&](int from, int to, double, double) {
        EXPECT_EQ(received[from], 1);
        ++received[to];
      });
      ASSERT_THAT(received, testing::Each(1)) << "tree " << tree << " of " << size;
    }
  }
}

TEST(Algorithms, EveryAllgatherBringsEachMemberAllOtherBlocks) {
  for (const auto algorithm : {Algorithm::kRecursiveDoublingAllgather, Algorithm::kBruckAllgather,
                               Algorithm::kRingAllgather, Algorithm::kNeighborAllgather}) {
    for (int size = 1; size < 40; ++size) {
      std::vector<double> received(size);
      for_each_message(algorithm, size,
                       [&](int, int to, double blocks, double) { received[to] += blocks; });
      ASSERT_THAT(received, testing::Each(size - 1.0));
    }
  }
}

Metrics measure_calls(const Collectives& collectives, const MpiLibrary& mpi, const Machine& machine,
                      const Mapping& mapping) {
  const auto model = CollectiveModel::of(collectives, mpi);
  return MappedTraffic(CostTally(machine), model, mapping).metrics();
}

Collectives one_call(const char* function, const RankSet& set, std::uint64_t block) {
  return {{set}, {{function, 0, -1, {set.ranks.size(), block * set.ranks.size()}}}};
}

TEST(CollectiveFlows, AnAllToAllByNodesEqualsItsPairs) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Machine machine = random_machine(random, static_cast<NetworkKind>(seed % 5), 30);
    machine.inner_groups = PointList<int>(30, 2);
    machine.inner_levels = {Level::kPackage, Level::kCache};
    for (int& group : machine.inner_groups.values) group = random.below(2);
    RankSet set{sequence(30)};
    random.shuffle(set.ranks);
    set.ranks.resize(2 + random.below(29));
    std::vector<Flow> pairs;
    for (const int from : set.ranks) {
      for (const int to : set.ranks) pairs.push_back({from, to, 4096});
    }
    const Metrics expected = measure(Graph::directed(30, pairs), machine, sequence(30));
    const Metrics got = measure_calls(one_call("MPI_Alltoall", set, 4096 * set.ranks.size()),
                                      MpiLibrary{}, machine, sequence(30));
    for (const auto figure : {&Metrics::volume, &Metrics::off_node_volume, &Metrics::weighted_hops,
                              &Metrics::max_data}) {
      ASSERT_NEAR(got.*figure, expected.*figure, 1e-3) << "seed " << seed;
    }
    ASSERT_NEAR(got.crossing_volume(1), expected.crossing_volume(1), 1e-3) << "seed " << seed;
  }
}

TEST(CollectiveFlows, ALargeAllToAllIsSampledButLosesNoByte) {
  constexpr int kRanks = 4096;
  const Job job("grid=4096 ranks-per-node=2");
  const auto model = CollectiveModel::of(
      one_call("MPI_Alltoall", {sequence(kRanks)}, 4096 * kRanks), MpiLibrary{});
  int flows = 0;
  double bytes = 0;
  for_each_modelled_flow(model, {}, job.machine, sequence(kRanks), [&](const Flow& flow) {
    ++flows;
    bytes += flow.volume;
  });
  EXPECT_LT(flows, 2048 * 2047 / 4);
  EXPECT_NEAR(bytes / 4096, kRanks * (kRanks - 1.0), 1);
}

TEST(CollectiveFlows, OnlyOpenMpisSumSuffersWhenNeighboursArePartedInTheWorld) {
  const Job job("grid=16 ranks-per-node=4");
  Mapping transposed = sequence(16);
  for (int& slot : transposed) slot = slot % 4 * 4 + slot / 4;
  const auto off_node = [&](const MpiLibrary& mpi, const Mapping& mapping) {
    return measure_calls(one_call("MPI_Allreduce", {sequence(16)}, 1 << 20), mpi, job.machine,
                         mapping)
               .off_node_volume /
           (1 << 20);
  };
  EXPECT_EQ(off_node(MpiLibrary{}, sequence(16)), 6);
  EXPECT_EQ(off_node(MpiLibrary{}, transposed), 24);
  EXPECT_EQ(off_node(MpiLibrary{MpiRelease::kMpich}, sequence(16)), 6);
  EXPECT_EQ(off_node(MpiLibrary{MpiRelease::kMpich}, transposed), 6);
}

TEST(CollectiveModel, SamplesARootThatVisitsEveryRank) {
  Collectives collectives{{{sequence(1000)}}, {}};
  for (int root = 0; root < 1000; ++root) {
    collectives.uses.push_back({"MPI_Bcast", 0, root, {1000, 8000}});
  }
  const auto model = CollectiveModel::of(collectives, MpiLibrary{});
  double bytes = 0;
  double calls = 0;
  const auto exchanges = model.exchanges(0, {}, {});
  for (const Exchange& exchange : exchanges) {
    bytes += exchange.bytes;
    calls += exchange.calls;
  }
  EXPECT_EQ(exchanges.size(), 32U);
  EXPECT_DOUBLE_EQ(calls, 1000);
  EXPECT_DOUBLE_EQ(bytes, 8000);
}

TEST(CollectivesCsv, ReadsBackAndNamesABadLine) {
  const Collectives written{{{{0, 2, 4}}, {{1, 3}, 1}},
                            {{"MPI_Reduce", 0, 2, {3, 30}, {true, true, false}},
                             {"MPI_Barrier", 0, -1, {6, 0}},
                             {"MPI_Alltoallv", 1, -1, {1, 8}}}};
  const std::string text = collectives_csv(written);
  EXPECT_EQ(collectives_csv(read_collectives_csv(file_of(text), 5)), text);
  EXPECT_THAT(complaint([&] { read_collectives_csv(file_of(text), 4); }), HasSubstr("input:2"));
}

}  // namespace
}  // namespace georank::test
