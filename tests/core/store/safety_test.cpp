#include <sys/resource.h>

#include "core/store/pruner.hpp"
#include "tests/core/store/stored_jobs.hpp"

namespace georank::test {
namespace {

namespace fs = std::filesystem;

class StoreSafety : public StoredJobs {
 protected:
  /// Runs jobs of these sizes, a minute apart, and returns the size of an entry.
  double fill(std::initializer_list<int> sizes) {
    for (const int ranks : sizes) {
      run({ranks});
      for (const auto& file : fs::recursive_directory_iterator(setting)) {
        fs::last_write_time(file, file.last_write_time() - std::chrono::minutes(1));
      }
    }
    return static_cast<double>(fs::file_size(Path(setting) / entries()[0].entry));
  }

  [[nodiscard]] std::vector<int> sizes() const {
    std::vector<int> found;
    for (const RunRecord& entry : entries()) found.push_back(entry.sample.ranks);
    return found;
  }
};

TEST_F(StoreSafety, DropsTheOldestAndNothingOfAnothersMaking) {
  const double entry_bytes = fill({3, 4, 5, 6, 7, 8});
  write("store/logs/mine/notes", "mine");
  write("store/notes.entry", std::string(100'000, 'x'));
  Pruner(store(), 4.4 * entry_bytes / 1e6).note(6 * entry_bytes);
  EXPECT_THAT(sizes(), ElementsAre(6, 7, 8));
  EXPECT_TRUE(fs::exists(home / "store/notes.entry") && fs::exists(home / "store/logs/mine/notes"));
  EXPECT_EQ(run({7}), "7");
}

TEST_F(StoreSafety, LogsNeverPushEntriesOut) {
  write("store/logs/georank-old/traffic.csv", "old");
  fill({3, 4});
  write("store/logs/georank-new/traffic.csv", std::string(200'000, 'x'));
  Pruner(store(), 0.1).note(200'000);
  EXPECT_THAT(sizes(), ElementsAre(3, 4));
  EXPECT_THAT(store().own().names_in("logs"), ElementsAre("georank-new"));
}

TEST_F(StoreSafety, PrunesOnlyOnceIn50Jobs) {
  for (int i = 0; i < 160; ++i) write(concat("store/logs/georank-", i, "/summary.json"), "{}");
  for (int job = 1; job <= 50; ++job) {
    Pruner(store(), 1000).note(1000);
    ASSERT_EQ(store().own().names_in("logs").size(), job < 50 ? 160U : 150U);
  }
}

TEST_F(StoreSafety, LeavesAUsageFileOfANewerVersionAlone) {
  const std::string newer = R"({"format": "georank-store-usage", "format_version": 99})";
  write("store/usage.json", newer);
  Pruner(store(), 1000).note(1000);
  EXPECT_EQ(store().own().read("usage.json").value().text, newer);
}

TEST_F(StoreSafety, KeepsItsOwnLogsBesideOnesThatAreDatedAhead) {
  const auto kept_of = [&](std::initializer_list<std::pair<const char*, int>> hours_ahead) {
    for (const auto& [name, hours] : hours_ahead) {
      write(concat("store/logs/", name, "/traffic.csv"), std::string(30'000, 'x'));
      fs::last_write_time(home / "store/logs" / name,
                          fs::file_time_type::clock::now() + std::chrono::hours(hours));
    }
    Pruner(store(), 0.1).note(200'000, {"georank-own"});
    return store().own().names_in("logs");
  };
  EXPECT_THAT(kept_of({{"georank-own", 0}, {"georank-old", -1}, {"georank-far", 9000}}),
              ElementsAre("georank-old", "georank-own"));
  EXPECT_THAT(kept_of({{"georank-a", 1}, {"georank-b", 2}}),
              ElementsAre("georank-b", "georank-own"));
}

TEST_F(StoreSafety, DropsLogsButNoEntryWhenNothingCanBeWritten) {
  run({2, 8});
  for (int i = 0; i < 8; ++i) write(concat("store/logs/georank-", i, "/summary.json"), "{}");
  // This limit makes every write fail, as a full disk or quota does.
  const auto prune_without_room = [&] {
    const rlimit none{};
    setrlimit(RLIMIT_FSIZE, &none);
    Pruner(store(), 1000).note(0);
    _exit(0);
  };
  EXPECT_EXIT(prune_without_room(), testing::ExitedWithCode(0), "");
  EXPECT_EQ(store().own().names_in("logs").size(), 4U);
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreSafety, FollowsNoLinkAndLeavesEachAlone) {
  run({2, 8});
  const Path entry = entries().at(0).entry;
  for (const Path& name : {entry, Store::journal_name("app"), entry.parent_path()}) {
    const Path outside = home / "outside" / name.filename();
    fs::create_directories(outside.parent_path());
    fs::rename(setting / name, outside);
    fs::create_symlink(outside, setting / name);
    const auto changed = fs::last_write_time(outside);
    EXPECT_EQ(run({2, 8}), "none") << name;
    EXPECT_TRUE(fs::is_symlink(setting / name) && fs::last_write_time(outside) == changed) << name;
  }
}

TEST_F(StoreSafety, UsesWhatOthersCouldHaveWrittenOnlyFromAListedStore) {
  run({2, 8});
  fs::permissions(Path(setting) / entries().at(0).entry, fs::perms::group_write,
                  fs::perm_options::add);
  EXPECT_THAT(store_run(16).recall().profiles, testing::IsEmpty());
  setting = concat((home / "own").native(), ':', setting);
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(StoreSafety, EachUserOfASharedFolderHasAPartOfTheirOwn) {
  run({2, 8});
  fs::permissions(setting, fs::perms::all | fs::perms::sticky_bit);
  EXPECT_EQ(run({2, 8}), "2x8");
  EXPECT_EQ(store().own().path(), home / "store" / concat("user-", geteuid()));
  EXPECT_EQ(fs::status(store().own().path()).permissions(), fs::perms::owner_all);
  EXPECT_EQ(entries().size(), 1U);
}

}  // namespace
}  // namespace georank::test
