#include "core/store/outlook.hpp"
#include "core/store/pruner.hpp"
#include "tests/core/store/stored_jobs.hpp"

namespace georank::test {
namespace {

using StoreTest = StoredJobs;

TEST_F(StoreTest, TwoLossesInARowBringAPauseThatDoubles) {
  run({2, 8});
  run({2, 8}, harmful());
  for (const int pause : {4, 8}) {
    EXPECT_EQ(run({2, 8}, harmful()), "2x8");
    EXPECT_EQ(kept.stop.value().runs_left, pause);
    for (int i = 0; i < pause; ++i) EXPECT_EQ(run({2, 8}), "none");
    EXPECT_FALSE(kept.stop);
  }
  run({2, 8});
  run({2, 8}, harmful());
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, AnObstacleHoldsUntilAWholeRunIsWithoutIt) {
  obstacle = "a call would pass the shim by";
  run({2, 8});
  obstacle = "";
  EXPECT_EQ(run({2, 8}, killed_after(6)), "none");
  EXPECT_EQ(run({4, 4}), "none");
  EXPECT_EQ(run({4, 4}), "4x4");
  EXPECT_EQ(entries().at(0).head.counts.runs, 4);
}

TEST_F(StoreTest, OneJobCannotLiftAnothersObstacle) {
  const auto run_as = [&](const char* words, const char* found) {
    arguments = words;
    obstacle = found;
    return run({2, 8});
  };
  run_as("shmem", "a runtime");
  run_as("plain", "a runtime");
  run_as("plain", "");
  EXPECT_EQ(run_as("plain", ""), "2x8");
  EXPECT_EQ(run_as("shmem", "a runtime"), "none");
}

TEST_F(StoreTest, NeitherAnOddInputNorLossesAtOneSizeEndGuessing) {
  run({4, 2});
  run({4, 3});
  for (int i = 0; i < 2; ++i) run({4, 3}, harmful());
  ASSERT_TRUE(kept.stop);
  run({1, 7});
  EXPECT_EQ(run({5, 4}), "5x4");
}

TEST_F(StoreTest, KeepsTheTimeOfTheLaunchersOrderWhileRunsDoTheSameWork) {
  const auto recorded_time = [&] {
    return read_entry(store().own(), entries().at(0).name).value().profile.seconds;
  };
  run({2, 8}, {true, 100});
  run({2, 8}, {true, 80});
  EXPECT_EQ(recorded_time().value().run, 100);
  run({2, 8}, {.run_seconds = 300, .does_other_work = true});
  EXPECT_FALSE(recorded_time());
}

TEST_F(StoreTest, TheStartOfARunSaysLessThanALongerOne) {
  run({4, 4}, killed_after(6));
  EXPECT_EQ(run({2, 8}, {true, 1000}), "4x4");
  EXPECT_EQ(run({4, 4}, killed_after(6)), "2x8");
  EXPECT_EQ(run({2, 8}), "2x8");
  EXPECT_EQ(entries().size(), 1U);
}

TEST_F(StoreTest, TrafficThatHadNotSettledPlacesNothing) {
  run({4, 4}, {.is_complete = false, .run_seconds = 6});
  EXPECT_TRUE(kept.is_unsettled);
  fails = true;
  EXPECT_EQ(run({4, 4}), "none");
  EXPECT_THAT(entries(), testing::IsEmpty());
  EXPECT_EQ(run({2, 8}, {.is_steady = true}), "none");
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, CountsEachRunOnceAlsoWhenItsHistoryIsFull) {
  for (int i = 0; i < 205; ++i) {
    run({2, 2}, {.off_node_before = 10, .off_node_after = 4, .seconds_saved = 2});
  }
  const RunCounts counts = entries().at(0).head.counts;
  EXPECT_EQ(std::tuple(counts.runs, counts.placed, counts.bytes_saved, counts.seconds_saved),
            std::tuple(205, 204, 204 * 6.0, 204 * 2.0));
}

TEST_F(StoreTest, ForgetsOneEntry) {
  run({2, 8});
  run({2, 2});
  EXPECT_EQ(forget_entries(store(), entry_id(entries().at(0).name)), 1);
  EXPECT_EQ(entries().at(0).head.sample.ranks, 4);
  EXPECT_EQ(run({2, 2}), "2x2");
}

TEST_F(StoreTest, AnEntryWithoutAHistoryPlacesItsJobAndServesGuesses) {
  run({4, 2});
  run({4, 3});
  store().own().remove(Store::history_name("app"));
  EXPECT_EQ(run({4, 2}), "4x2");
  EXPECT_EQ(run({5, 4}), "5x4");
  EXPECT_EQ(entries().back().head.counts.runs, 2);
}

TEST(Store, NamesItsEntriesAsTheFirstReleaseDid) {
  EXPECT_EQ(Store::entry_name({"my app", {"-n", "4"}, "/bin/app"}, "/work", 16),
            "my_app-6f25be6abb0daf3b/16-9ef5d4d1e1f4efde.entry");
}

TEST(Store, OpensAnEntryOfVersion1) {
  const Store store = Store::for_command(GEORANK_TESTS "/fixtures/store-v1");
  const auto entries = take_inventory(store.folders().back()).entries;
  ASSERT_EQ(entries.size(), 1U);
  EXPECT_THAT(entries[0].head.sample.extents, ElementsAre(4, 2));
  const Entry entry = read_entry(store.folders().back(), entries[0].name).value();
  EXPECT_EQ(entry.profile.pattern().graph.total_weight(), 240'000);
}

TEST(Store, OpensAHistoryOfVersion1AndSketchesAsItDid) {
  const Store store = Store::for_command(GEORANK_TESTS "/fixtures/store-v1-history");
  const StoreFolder& folder = store.folders().back();
  const History history = read_history(folder.read(Store::history_name("deck")).value());
  const Outlook outlook = foresee(history, history.jobs.back().hints, 16);
  ASSERT_EQ(outlook.entries.size(), 1U);
  const Entry entry = read_entry(folder, outlook.entries[0]).value();
  EXPECT_EQ(Sketch::of_traffic(entry.profile).values,
            history.find(outlook.entries[0])->traffic.value().values);
  EXPECT_EQ(read_usage(folder.read("usage.json").value()).jobs, 3);
}

}  // namespace
}  // namespace georank::test
