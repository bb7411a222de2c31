#include "core/collectives/choice.hpp"

#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

std::vector<std::string> unsure_forms(const MpiLibrary& mpi) {
  std::vector<std::string> names;
  for (int form = 0; form < CollectiveForm::kCount; ++form) {
    if (mpi.unsure[form]) names.push_back(CollectiveForm::numbered(form).name());
  }
  return names;
}

TEST(MpiLibrary, KnowsItsReleasesByTheirOwnWords) {
  EXPECT_EQ(open_mpi_version_in("Open MPI v6.0.0rc2, package: Debian"), 6);
  EXPECT_EQ(open_mpi_version_in("MPICH Version: 5.0.2"), 0);
  EXPECT_EQ(MpiLibrary::of_version("openmpi", "Open MPI v6.0.0rc2").unsure.count(), 3);
  const MpiLibrary five = MpiLibrary::of_version("openmpi", "Open MPI v5.0.7, package: Debian");
  EXPECT_EQ(five.release, MpiRelease::kOpenMpi5);
  EXPECT_TRUE(five.unsure.none());
  EXPECT_TRUE(MpiLibrary::of_version("openmpi", "Open MPI v4.1.4, package").unsure.none());
  EXPECT_TRUE(MpiLibrary::of_version("mpich", "MPICH Version:\t4.2.1\nMPICH Device:\tch4:ofi\n")
                  .unsure.none());
  EXPECT_FALSE(MpiLibrary::of_version("mpich", "MPICH Version: 4.0.2\nMPICH Device: ch3:nemesis\n")
                   .sees_nodes);
}

TEST(MpiLibrary, IsUnsureOfEverythingInAnyOther) {
  for (const char* version :
       {"", "Open MPI v6.1.0", "Open MPI v4.0.3", "Open MPI v4.10.0",
        "MPI VERSION    : CRAY MPICH version 8.1.28", "Intel(R) MPI Library 2021.11",
        "MVAPICH2 Version      :\t2.3.7", "MPICH Version:\t5.1.0\nMPICH Device:\tch4:ofi",
        "MPICH Version:\t3.4.2\nMPICH Device:\tch4:ofi",
        "MPICH Version:\t4.1\nMPICH Device:\tpsp"}) {
    EXPECT_TRUE(MpiLibrary::of_version("mpich", version).unsure.all()) << version;
  }
}

TEST(MpiLibrary, IsUnsureOfWhatASiteHasTuned) {
  MpiLibrary mpi{MpiRelease::kMpich};
  mpi.note_mpich_variable("MPIR_CVAR_CH3_INTERFACE_HOSTNAME", "n1");
  mpi.note_mpich_variable("MPIR_CVAR_GATHER_INTRA_ALGORITHM", "auto");
  mpi.note_mpich_variable("MY_BCAST_SIZE", "1");
  mpi.note_mpich_variable("MPIR_CVAR_IALLREDUCE_INTRA_ALGORITHM", "tsp_ring");
  mpi.note_mpich_variable("MPICH_BCAST_DEVICE_COLLECTIVE", "0");
  EXPECT_THAT(unsure_forms(mpi), ElementsAre("bcast", "iallreduce"));
  mpi.note_mpich_variable("MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE", "site.json");
  EXPECT_TRUE(mpi.unsure.all());
}

TEST(MpiLibrary, IsSureOfIntelsMeasuredCallsUntilASiteTunesIt) {
  MpiLibrary mpi = MpiLibrary::of_version("mpich", "Intel(R) MPI Library 2021.17 for Linux* OS");
  const auto choices = [&](const char* function, double bytes) {
    return plausible_choices(mpi, {CollectiveForm::of(function), {}, 16, bytes, {4}}).size();
  };
  mpi.note_mpich_variable("I_MPI_FABRICS", "shm:ofi");
  EXPECT_EQ(choices("MPI_Allreduce", 8), 1);
  EXPECT_EQ(choices("MPI_Bcast", 200000), 1);
  EXPECT_GT(choices("MPI_Bcast", 1e6), 1);
  EXPECT_GT(choices("MPI_Iallreduce", 8), 1);
  mpi.note_mpich_variable("I_MPI_ADJUST_ALLREDUCE", "8");
  EXPECT_GT(choices("MPI_Allreduce", 8), 1);
}

/// Off-node blocks of one call on nodes of four: in the launcher's order, and dealt out in turn.
std::vector<double> off_node_blocks(MpiRelease release, const char* function, int ranks,
                                    std::uint64_t block, Variant variant = {}) {
  Observations seen{ranks};
  add_world_calls(seen, function, 1, block, variant);
  Mapping dealt = sequence(ranks);
  for (int& slot : dealt) slot = slot % (ranks / 4) * 4 + slot / (ranks / 4);
  const auto [before, after] = compare(stored_profile(seen, {release}).pattern(),
                                       load_offline_machine(options_of("ranks-per-node=4"), ranks),
                                       sequence(ranks), dealt)[0];
  return {before.off_node_volume / static_cast<double>(block),
          after.off_node_volume / static_cast<double>(block)};
}

TEST(Mpich, IgnoresNodesInLongBroadcastsAndInSomeSums) {
  constexpr auto kMpich = MpiRelease::kMpich;
  EXPECT_THAT(off_node_blocks(kMpich, "MPI_Bcast", 16, 1 << 16), ElementsAre(3, 3));
  // A scatter, and then a ring that carries 15 sixteenths over each edge.
  EXPECT_THAT(off_node_blocks(kMpich, "MPI_Bcast", 16, 1 << 20), ElementsAre(1 + 3.75, 1 + 15));
  EXPECT_GT(off_node_blocks(kMpich, "MPI_Bcast", 12, 1 << 16)[1], 11);
  EXPECT_THAT(off_node_blocks(kMpich, "MPI_Iallreduce", 16, 1 << 18), ElementsAre(6, 24));
  EXPECT_THAT(off_node_blocks(kMpich, "MPI_Allreduce", 16, 1 << 18, {false, true, true}),
              ElementsAre(32, 32));
  EXPECT_THAT(off_node_blocks(kMpich, "MPI_Scan", 16, 1 << 18), ElementsAre(8 + 3, 32));
}

TEST(OpenMpi, Version5IsNotHurtByAMoveOnEvenNodes) {
  for (const char* function : {"MPI_Bcast", "MPI_Reduce", "MPI_Allreduce", "MPI_Allgather"}) {
    for (const int ranks : {8, 12, 32}) {
      const auto blocks = off_node_blocks(MpiRelease::kOpenMpi5, function, ranks, 1 << 17);
      EXPECT_DOUBLE_EQ(blocks[0], blocks[1]) << function << " on " << ranks;
    }
  }
}

TEST(OpenMpi, ChoosesByFormAndVariant) {
  constexpr auto kFour = MpiRelease::kOpenMpi4;
  EXPECT_EQ(off_node_blocks(kFour, "MPI_Ibcast", 16, 1 << 20),
            off_node_blocks(kFour, "MPI_Ibcast", 16, 8));
  EXPECT_THAT(off_node_blocks(kFour, "MPI_Iallreduce", 16, 1 << 20, {true}),
              ElementsAre(3 + 12, 12 + 3));
  EXPECT_THAT(off_node_blocks(kFour, "MPI_Allgather", 32, 1 << 17), ElementsAre(8 * 31, 32 * 31));
  EXPECT_THAT(off_node_blocks(kFour, "MPI_Allgather", 32, 1 << 17, {true}),
              ElementsAre(32 * 28, 32 * 7));
  EXPECT_THAT(off_node_blocks(kFour, "MPI_Scatter", 16, 1 << 13), ElementsAre(16, 16));
  EXPECT_THAT(off_node_blocks(kFour, "MPI_Scatter", 16, 1 << 14), ElementsAre(12, 12));
}

TEST(Choices, AreAsManyHoweverTheMembersLieAndNeverSendNothing) {
  MpiLibrary mpi;
  mpi.unsure.set();
  for (int seed = 0; seed < 600; ++seed) {
    Random random(seed);
    mpi.release = static_cast<MpiRelease>(random.below(3));
    CallShape call{CollectiveForm::numbered(seed % CollectiveForm::kCount),
                   {},
                   2 + random.below(300),
                   1.0 * (1 << random.below(22)),
                   {}};
    const auto count = plausible_choices(mpi, call).size();
    call.spread = {1 + random.below(call.size), random.below(2) == 0, random.below(2) == 0};
    EXPECT_THAT(
        plausible_choices(mpi, call),
        testing::AllOf(testing::SizeIs(count), testing::Each(testing::Not(testing::IsEmpty()))));
  }
}

}  // namespace
}  // namespace georank::test
