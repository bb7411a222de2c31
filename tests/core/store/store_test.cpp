#include <unistd.h>

#include <fstream>

#include "core/store/store_keeper.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

namespace fs = std::filesystem;

class StoreTest : public testing::Test {
 protected:
  ~StoreTest() override { fs::remove_all(folder); }

  /// One run of a program whose traffic is this grid. Returns the pattern that it was placed for.
  std::string run(const std::vector<int>& extents, RunOutcome outcome = {},
                  const std::string& argument = "input") {
    const Grid grid = Grid::with_faces(extents);
    StoreKeeper keeper(Store(folder.string(), megabytes), {"app", {argument}, "/bin/app"},
                       grid.size(), true);
    const auto profiles = keeper.recall();
    const auto recalled = profiles.empty() ? std::nullopt : std::optional(profiles[0]);
    outcome.was_placed = recalled.has_value();
    outcome.volume = 1000;
    Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
    if (!recalled) profile.seconds = Seconds{outcome.run_seconds};
    profile.is_complete = outcome.is_complete;
    profile.obstacle = obstacle;
    keeper.keep(profile, outcome);
    return recalled ? join(recalled->grid.value().grid.extents, "x") : "none";
  }

  static RunOutcome harmful() {
    RunOutcome outcome;
    outcome.is_loss = true;
    return outcome;
  }

  fs::path folder = fs::temp_directory_path() / concat("georank-store-test-", getpid());
  double megabytes = 10;
  std::string obstacle;
};

TEST_F(StoreTest, AChangedInputCostsOneRun) {
  EXPECT_EQ(run({2, 8}), "none");
  EXPECT_EQ(run({4, 4}, harmful()), "2x8");
  EXPECT_EQ(run({4, 4}), "4x4");
  EXPECT_EQ(run({2, 8}, harmful()), "4x4");
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, TwoLossesInARowStopAnEntry) {
  run({2, 8});
  run({2, 8}, harmful());
  run({2, 8}, harmful());
  EXPECT_EQ(run({2, 8}), "none");
  EXPECT_EQ(run({2, 8}), "none");
}

TEST_F(StoreTest, AnObstacleHoldsUntilAWholeRunIsWithoutIt) {
  obstacle = "a call would pass the shim by";
  run({2, 8});
  obstacle = "";
  EXPECT_EQ(run({2, 8}, {false, 6}), "none");
  EXPECT_EQ(run({2, 8}), "none");
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreTest, OnlyARunThatGotToItsWorkCanBreakARule) {
  const auto run_without_grid = [&](double bytes) {
    StoreKeeper(Store(folder.string(), megabytes), {"app", {}, "/bin/app"}, 4, true)
        .keep({4, std::nullopt, {{0, 3, bytes}}}, {true, 1, bytes});
  };
  run({4, 2});
  run_without_grid(100);
  EXPECT_EQ(run({4, 3}), "4x3");
  run_without_grid(1e6);
  EXPECT_EQ(run({5, 4}), "none");
}

TEST_F(StoreTest, KeepsTheTimeOfTheLaunchersOrderWhileRunsDoTheSameWork) {
  const auto recorded_time = [&] {
    return read_entry_profile(Store::entries_in(folder).at(0)).seconds;
  };
  run({2, 8}, {true, 100});
  run({2, 8}, {true, 80});
  EXPECT_EQ(recorded_time().value().run, 100);
  run({2, 8}, {.run_seconds = 300, .does_other_work = true});
  EXPECT_FALSE(recorded_time());
}

TEST_F(StoreTest, TheStartOfARunDoesNotReplaceALongerOne) {
  run({2, 8}, {true, 1000});
  run({4, 4}, {false, 6});
  EXPECT_EQ(run({4, 4}, {false, 768}), "2x8");
  EXPECT_EQ(run({4, 4}), "4x4");
}

TEST_F(StoreTest, DropsTheOldestAndNothingOfAnothersMaking) {
  for (int i = 0; i < 10; ++i) {
    run({1, 7}, {}, concat(i));
    for (const auto& entry : Store::entries_in(folder)) {
      fs::last_write_time(entry, fs::last_write_time(entry) - std::chrono::minutes(1));
    }
  }
  fs::create_directories(folder / "logs" / "mine");
  std::ofstream(folder / "notes.entry") << std::string(100'000, 'x');
  const auto entry_bytes = static_cast<double>(fs::file_size(Store::entries_in(folder)[0]));
  Store(folder.string(), 3.5 * entry_bytes / 1e6).prune();
  EXPECT_EQ(Store::entries_in(folder).size(), 3U);
  EXPECT_TRUE(fs::exists(folder / "notes.entry") && fs::exists(folder / "logs" / "mine"));
  for (const int i : {7, 8, 9}) {
    EXPECT_TRUE(fs::exists(
        folder / Store::entry_name({"app", {concat(i)}, "/bin/app"}, fs::current_path(), 7)));
  }
}

TEST(Store, NamesItsEntriesAsTheFirstReleaseDid) {
  EXPECT_EQ(Store::entry_name({"my app", {"-n", "4"}, "/bin/app"}, "/work", 16),
            "my_app-6f25be6abb0daf3b/16-9ef5d4d1e1f4efde.entry");
}

TEST(Store, OpensAnEntryOfVersion1) {
  const auto entries = Store::entries_in(GEORANK_TESTS "/fixtures/store-v1");
  ASSERT_EQ(entries.size(), 1U);
  EXPECT_THAT(read_entry_head(entries[0]).sample.extents, ElementsAre(4, 2));
  EXPECT_EQ(read_entry_profile(entries[0]).pattern().graph.total_weight(), 240'000);
}

}  // namespace
}  // namespace georank::test
