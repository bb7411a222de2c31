#include "core/store/run_marks.hpp"

#include <unistd.h>

#include <ctime>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

namespace fs = std::filesystem;

class RunMarks : public testing::Test {
 protected:
  ~RunMarks() override { fs::remove_all(folder); }

  /// Leaves the mark of a run on another host that began `age` seconds ago.
  void leave(double age, double lived, double time_limit = 0) {
    const double start = static_cast<double>(std::time(nullptr)) - age;
    store.own().write(
        Store::mark_name(entry, 1),
        format_run_mark({"elsewhere", 1, start, time_limit > 0 ? start + time_limit : 0, lived}));
  }

  /// The unplaced run lived for an hour.
  [[nodiscard]] DeathWatch watch() const { return {store, entry, 3600}; }

  fs::path folder = fs::temp_directory_path() / concat("georank-marks-test-", getpid());
  Store store = Store::for_job(folder.native());
  fs::path entry = Store::entry_name({"app", {}, "/bin/app"}, "/work", 4);
};

TEST_F(RunMarks, OnlyAnEarlyDeathCallsForATrial) {
  leave(9000, 24);
  EXPECT_TRUE(watch().calls_for_trial());
  leave(9000, 1536);
  EXPECT_FALSE(watch().calls_for_trial());
}

TEST_F(RunMarks, ARunThatMayBeAliveOrMetItsTimeLimitIsNoDeath) {
  leave(30, 24);
  EXPECT_FALSE(watch().calls_for_trial());
  leave(9000, 384, 600);
  EXPECT_FALSE(watch().calls_for_trial());
  leave(9000, 24, 600);
  EXPECT_TRUE(watch().calls_for_trial());
}

TEST_F(RunMarks, ATrialMustOutliveTheEarlyTime) {
  leave(9000, 24);
  DeathWatch trial = watch();
  trial.begin();
  trial.note_life(48, false);
  EXPECT_FALSE(trial.blames_placement());
  trial.note_life(1536, false);
  EXPECT_TRUE(trial.blames_placement());
  EXPECT_THAT(store.marks_of(entry), ElementsAre());
}

TEST_F(RunMarks, ARunThatWasOnlySilentIsNotBlamed) {
  leave(9000, 24);
  DeathWatch trial = watch();
  trial.begin();
  leave(9000, 48);
  trial.note_life(3600, true);
  EXPECT_FALSE(trial.blames_placement());
}

TEST(RunMark, OpensVersion1) {
  const RunMark mark = read_run_mark(TextFile::read(GEORANK_TESTS "/fixtures/placed-v1.run"));
  EXPECT_EQ(mark.lived, 12);
  EXPECT_TRUE(mark.is_over());
}

}  // namespace
}  // namespace georank::test
