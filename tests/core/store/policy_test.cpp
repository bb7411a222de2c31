#include <ctime>

#include "core/store/journal.hpp"
#include "tests/core/store/run_series.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

using Cause = Hold::Cause;
using Ending = RunRecord::Ending;

/// The runs of one job, with no files.
class Policy : public testing::Test {
 protected:
  RunRecord& add(bool was_placed, double seconds, Ending ending = Ending::kFinished) {
    RunRecord& run = runs.emplace_back(job);
    run.written = static_cast<double>(run.id = runs.size());
    run.was_placed = was_placed;
    run.seconds.run = run.seconds_at_stake = seconds;
    run.ending = ending;
    run.shows_pattern = ending == Ending::kFinished;
    return run;
  }

  /// Adds runs in both orders, as if by lot.
  void add_pairs(int count, double placed_seconds, double control_seconds) {
    for (int i = 0; i < 2 * count; ++i) {
      const bool is_control = i % 2 == 0;
      RunRecord& run = add(!is_control, (is_control ? control_seconds : placed_seconds) + i % 3);
      run.control_chance = 0.5;
      run.is_control = is_control;
    }
  }

  void add_trial(Way way, bool answers_differ, std::optional<Estimate> saving = std::nullopt) {
    RunRecord& run = add(false, 0);
    run.shows_pattern = false;
    run.trial = {way, answers_differ, saving};
  }

  [[nodiscard]] NextOrder next() const {
    const History history(runs);
    return next_order(foresee(history, job), job);
  }
  [[nodiscard]] std::string hold() const {
    const auto found = next().hold;
    return found ? std::string(found->code()) : "none";
  }

  RunRecord job{.entry = "app-0/8-0.entry", .nodes = 2, .work = 1000, .traffic = Sketch{{1000}}};
  std::vector<RunRecord> runs;
};

TEST_F(Policy, OnlyAnEarlyDeathCallsForACheck) {
  add(false, 3600);
  add(true, 1536, Ending::kDied);
  add(true, 24, Ending::kTimeLimit);
  add(true, 24, Ending::kRunning);
  EXPECT_EQ(hold(), "none");
  add(true, 24, Ending::kDied);
  EXPECT_EQ(hold(), "death-check");
}

TEST_F(Policy, TheOrderIsBlamedForADeathOnlyIfTheCheckOutlivesIt) {
  add(false, 3600);
  add(true, 24, Ending::kDied);
  add(false, 48, Ending::kRunning);
  EXPECT_EQ(hold(), "death-check");
  runs.back().ending = Ending::kDied;
  EXPECT_EQ(hold(), "none");
  runs.back().seconds.run = 1536;
  EXPECT_EQ(hold(), "died-early");
  // The placed run was only silent.
  runs[1].seconds.run = 3600;
  EXPECT_EQ(hold(), "none");
}

TEST(Life, ARunOnAnotherHostIsDeadOnceItsSnapshotIsOverdue) {
  const auto ending = [](double age, double lived, double time_limit = 0) {
    const double start = static_cast<double>(std::time(nullptr)) - age;
    RunRecord run{.started = start, .host = "elsewhere", .seconds = {lived}};
    if (time_limit > 0) run.deadline = start + time_limit;
    check_life(run);
    return run.ending;
  };
  EXPECT_EQ(ending(30, 24), Ending::kRunning);
  EXPECT_EQ(ending(9000, 384, 600), Ending::kTimeLimit);
  EXPECT_EQ(ending(9000, 24, 600), Ending::kDied);
}

TEST(Life, ARunOnThisHostLivesAsLongAsItsProcessHoweverSilent) {
  RunRecord run = record_of_this_process();
  run.started -= 9000;
  check_life(run);
  EXPECT_EQ(run.ending, Ending::kRunning);
  // Another process has come to have its number.
  --run.process_start;
  check_life(run);
  EXPECT_EQ(run.ending, Ending::kDied);
}

TEST_F(Policy, OnlyLikeAllocationsAreCompared) {
  for (int i = 0; i < 3; ++i) add(false, 6).nodes = 1;
  add(false, 10.9);
  for (int i = 0; i < 6; ++i) add(true, 8.2);
  EXPECT_EQ(hold(), "none");
  EXPECT_EQ(next().control_chance, 0);
}

TEST_F(Policy, RunsWhoseOrderNoLotChoseBringControlsButNoClaim) {
  for (int i = 0; i < 20; ++i) add(i >= 10, i >= 10 ? 200 : 100);
  EXPECT_FALSE(next().saving);
  EXPECT_EQ(hold(), "none");
  EXPECT_GT(next().control_chance, 0.5);
}

TEST_F(Policy, TheClockStopsAMoveThatWasMadeForTheGpus) {
  job.reason = Reason::kGpuRule;
  add_pairs(5, 130, 100);
  EXPECT_EQ(hold(), "slower");
  EXPECT_NEAR(next().saving.value().saved, -0.3, 0.02);
}

TEST_F(Policy, AMeasuredGainOutranksTheTraffic) {
  add_pairs(5, 70, 100);
  for (int i = 0; i < 2; ++i) add(true, 70).setback = Cause::kMoreTraffic;
  EXPECT_EQ(hold(), "none");
}

TEST_F(Policy, RunsOfOtherLengthsAreComparedByTheirTimeForEachByte) {
  add_pairs(3, 80, 100);
  job.work *= 10;
  add_pairs(3, 800, 1000);
  const Estimate saving = next().saving.value();
  EXPECT_GT(saving.least, 0.15);
  EXPECT_LT(saving.most, 0.25);
}

TEST_F(Policy, AJobThatCannotSaveAHundredthOrPayForTheSearchIsLeftAlone) {
  add(false, 100).seconds_at_stake = 0.5;
  EXPECT_EQ(hold(), "none");
  job.skips_small_savings = true;
  EXPECT_EQ(hold(), "nothing-to-save");
  runs[0].seconds_at_stake = 2;
  EXPECT_EQ(hold(), "none");
  runs[0].search_seconds = 3;
  EXPECT_EQ(hold(), "nothing-to-save");
  job.nodes = 4;
  EXPECT_EQ(hold(), "none");
}

TEST_F(Policy, ARefusedSearchIsNotRepeatedOnSuchAnAllocation) {
  job.search_key = 7;
  add(false, 100).reason = Reason::kGainsTooLittle;
  runs[0].search_seconds = 0.1;
  EXPECT_EQ(hold(), "no-gain");
  job.search_key = 9;
  EXPECT_EQ(hold(), "none");
}

TEST_F(Policy, NoiseInTheRanksWorkMakesNoNewEntryAndNoNewDecision) {
  job.search_key = 7;
  job.search_seconds = 0.1;
  job.reason = Reason::kFullerNode;
  // The job's outputs push other files of its folder out of view.
  for (const ShortHash file : {1, 2, 3}) {
    job.hints.files = {{file, {0}}};
    job.entry = concat("app-0/8-", file, ".entry");
    job.burdens = Sketch{{500 * file}};
    add(false, 5);
    EXPECT_EQ(std::pair(next().patterns, hold()), std::pair(1, std::string("no-gain")));
  }
  EXPECT_EQ(History(runs).runs()[0].entry, job.entry);
}

TEST_F(Policy, ATrialRulesLaterRuns) {
  add(false, 100);
  add_trial(Way::kLeastCost, false, Estimate{-0.1, -0.15, -0.05});
  EXPECT_EQ(hold(), "slower");
  add_trial(Way::kFewestBytes, false, Estimate{0.1, 0.05, 0.15});
  EXPECT_EQ(std::pair(hold(), next().way), std::pair(std::string("none"), Way::kFewestBytes));
  add_trial(Way::kLeastCost, true);
  EXPECT_EQ(hold(), "answers-differ");
  add_trial(Way::kWholeNodes, false, Estimate{0.1, 0.05, 0.15});
  EXPECT_EQ(std::pair(hold(), next().way), std::pair(std::string("none"), Way::kWholeNodes));
}

TEST_F(Policy, AFullJournalDropsItsOldestRunsButNotTheirCounts) {
  for (int i = 0; i < 300; ++i) add(i > 0, 100).counts = i > 0 ? Counts{1, 1, 6} : Counts{1};
  const History history(History(runs).trimmed());
  const Counts counts = history.counts_of(job.entry);
  EXPECT_EQ(std::tuple(counts.runs, counts.placed, counts.bytes_saved),
            std::tuple(300, 299, 299 * 6.0));
  EXPECT_LT(history.runs().size(), 300U);
}

TEST_F(Policy, AJournalFullOfOneOffPatternsStillLetsAJobEarnTrust) {
  const auto set_job = [&](int shape, int heat, int steps) {
    job.entry = concat("app-0/8-", shape, ".entry");
    job.traffic = Sketch{{1000 * shape}};
    job.hints.files = {{1, {ShortHash(shape), ShortHash(heat), ShortHash(steps)}}};
  };
  for (int shape = 1; shape <= 260; ++shape) set_job(shape, 0, 0), add(false, 100);
  std::string placed;
  for (int edit = 0; edit < 6; ++edit) {
    set_job(999, (edit + 1) / 2, edit / 2);
    placed += next().patterns == 1 ? 'y' : 'n';
    RunRecord& run = add(false, 100);
    run.written = static_cast<double>(run.id = 1000 + edit);
    run.lesson = lesson_of(History(runs), run);
    runs = History(runs).trimmed();
  }
  EXPECT_EQ(placed, "nnnyyy");
}

// tests/bench/store_series.cpp runs 1,000 of each.
TEST(SimulatedSeries, SeldomClaimWhatIsNotThereAndSoonStopALoss) {
  const SeriesFigures none = run_many_series(0, 0.2, 100);
  EXPECT_LE(none.claimed, 0.05);
  EXPECT_GE(none.covered, 0.93);
  const SeriesFigures gain = run_many_series(0.2, 0.2, 100);
  EXPECT_GE(gain.claimed, 0.93);
  EXPECT_GE(gain.covered, 0.93);
  for (const double control : {0.0, 0.2}) EXPECT_LE(run_many_series(-0.2, control, 100).placed, 10);
}

}  // namespace
}  // namespace georank::test
