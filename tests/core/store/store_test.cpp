#include <barrier>
#include <thread>

#include "core/store/earlier_releases.hpp"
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
    EXPECT_EQ(next.hold.value().runs_left, pause);
    for (int i = 0; i < pause; ++i) EXPECT_EQ(run({2, 8}), "none");
    EXPECT_FALSE(next.hold);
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
  EXPECT_EQ(entries().at(0).counts.runs, 4);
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
  ASSERT_TRUE(next.hold);
  run({1, 7});
  EXPECT_EQ(run({5, 4}), "5x4");
}

TEST_F(StoreTest, KeepsTheTimeOfTheLaunchersOrderPastARunThatDoesOtherWork) {
  const auto recorded_time = [&] {
    return read_entry(store().own(), entries().at(0).entry).value().profile.seconds;
  };
  run({2, 8}, {true, 100});
  run({2, 8}, {true, 80});
  EXPECT_EQ(recorded_time().value().run, 100);
  run({2, 8}, {true, 300, 2000});
  run({2, 8}, {true, 80});
  EXPECT_EQ(recorded_time().value().run, 100);
}

TEST_F(StoreTest, TheStartOfARunSaysLessThanALongerOne) {
  run({4, 4}, killed_after(6));
  EXPECT_EQ(run({2, 8}, {true, 1000}), "4x4");
  EXPECT_EQ(run({4, 4}, killed_after(6)), "2x8");
  EXPECT_EQ(run({2, 8}), "2x8");
  EXPECT_EQ(entries().size(), 1U);
}

TEST_F(StoreTest, TrafficThatHadNotSettledPlacesNothing) {
  run({4, 4}, {.is_complete = false, .seconds = 6});
  EXPECT_EQ(next.patterns, 0);
  fails = true;
  EXPECT_EQ(run({4, 4}), "none");
  EXPECT_THAT(entries(), testing::IsEmpty());
  EXPECT_EQ(run({2, 8}, {.is_steady = true}), "none");
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, JobsThatEndTogetherAreAllCountedInOneEntry) {
  std::vector<std::thread> jobs;
  std::barrier all_have_begun(10);
  for (int job = 0; job < 10; ++job) {
    arguments = concat("--case ", std::string(job + 1, 'x'));
    jobs.emplace_back([&all_have_begun, own = store_run(16)]() mutable {
      own.recall();
      own.record().ending = RunRecord::Ending::kFinished;
      own.record().counts = {1};
      all_have_begun.arrive_and_wait();
      own.keep({16, PlacedGrid{Grid::with_faces({2, 8}), {}}, {}});
    });
  }
  for (std::thread& job : jobs) job.join();
  ASSERT_EQ(entries().size(), 1U);
  EXPECT_EQ(entries()[0].counts.runs, 10);
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, ForgetsOneEntry) {
  run({2, 8});
  run({2, 2});
  EXPECT_EQ(forget_entries(store(), entry_id(entries().at(0).entry)), 1);
  EXPECT_EQ(entries().at(0).sample.ranks, 4);
  EXPECT_EQ(run({2, 2}), "2x2");
}

TEST_F(StoreTest, AnEntryWithoutAJournalPlacesItsJobAndServesGuesses) {
  run({4, 2});
  run({4, 3});
  std::filesystem::remove_all(setting / Store::journal_name("app"));
  EXPECT_EQ(run({4, 2}), "4x2");
  EXPECT_EQ(run({5, 4}), "5x4");
  EXPECT_EQ(entries().back().counts.runs, 2);
}

TEST_F(StoreTest, AHistoryOfVersion1BecomesAJournalWithAllOfItsRuns) {
  std::filesystem::create_directories(home);
  std::filesystem::copy(GEORANK_TESTS "/fixtures/store-v1-history", setting,
                        std::filesystem::copy_options::recursive);
  const Store old = Store::for_command(setting);
  const auto listing = [&] {
    std::vector<std::string> lines;
    for (const auto& [last, order] : take_inventory(old, old.own()).entries) {
      lines.push_back(concat(last.pattern, ": ", last.counts.placed, " of ", last.counts.runs));
    }
    return lines;
  };
  const auto before = listing();
  ASSERT_EQ(before.size(), 2U);
  Journal journal(old, "deck", true);
  const History history = journal.read();
  ASSERT_TRUE(journal.is_untidy());
  journal.replace(history.trimmed());
  EXPECT_FALSE(old.own().read(Store::history_name("deck")));
  EXPECT_EQ(journal.read().runs().size(), 3U);
  EXPECT_EQ(listing(), before);
}

TEST(Store, OpensAJournalOfVersion1WithItsTrial) {
  const Store store = Store::for_command(GEORANK_TESTS "/fixtures/store-v1-journal");
  const auto entries = take_inventory(store, store.folders().back()).entries;
  ASSERT_EQ(entries.size(), 1U);
  EXPECT_EQ(std::pair(entries[0].last.counts.runs, entries[0].last.counts.placed), std::pair(4, 3));
  EXPECT_NEAR(entries[0].order.saving.value().saved, 0.2, 1e-9);
}

TEST(Store, OpensTheMarkOfARunOfVersion1) {
  RunRecord run = read_run_mark(TextFile::read(GEORANK_TESTS "/fixtures/placed-v1.run"));
  EXPECT_EQ(run.seconds.run, 12);
  check_life(run);
  EXPECT_NE(run.ending, RunRecord::Ending::kRunning);
}

TEST(Store, NamesItsEntriesAsTheFirstReleaseDid) {
  EXPECT_EQ(Store::entry_name({"my app", {"-n", "4"}, "/bin/app"}, "/work", 16),
            "my_app-6f25be6abb0daf3b/16-9ef5d4d1e1f4efde.entry");
}

TEST(Store, OpensAnEntryOfVersion1) {
  const Store store = Store::for_command(GEORANK_TESTS "/fixtures/store-v1");
  const auto entries = take_inventory(store, store.folders().back()).entries;
  ASSERT_EQ(entries.size(), 1U);
  EXPECT_THAT(entries[0].last.sample.extents, ElementsAre(4, 2));
  const Entry entry = read_entry(store.folders().back(), entries[0].last.entry).value();
  EXPECT_EQ(entry.profile.pattern().graph.total_weight(), 240'000);
}

TEST(Store, OpensAHistoryOfVersion1AndSketchesAsItDid) {
  const Store store = Store::for_command(GEORANK_TESTS "/fixtures/store-v1-history");
  const StoreFolder& folder = store.folders().back();
  const History history(read_history(folder.read(Store::history_name("deck")).value()));
  const Outlook outlook = foresee(history, history.runs().back());
  ASSERT_EQ(outlook.entries.size(), 1U);
  const Entry entry = read_entry(folder, outlook.entries[0]->entry).value();
  EXPECT_EQ(Sketch::of_traffic(entry.profile).values, outlook.entries[0]->traffic.value().values);
  EXPECT_EQ(read_usage(folder.read("usage.json").value()).jobs, 3);
}

}  // namespace
}  // namespace georank::test
