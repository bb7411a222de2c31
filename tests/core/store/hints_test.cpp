#include "tests/core/store/job_stream.hpp"
#include "tests/core/store/stored_jobs.hpp"

namespace georank::test {
namespace {

using Hints = StoredJobs;

TEST_F(Hints, ANewFolderWithTheSameInputIsTheSameJob) {
  const auto run_in = [&](const std::string& name, const char* deck, const std::vector<int>& grid) {
    folder = name;
    write(folder + "/deck", deck);
    write(folder + "/slurm-1.out", name);
    arguments = concat("-in ", (home / folder / "deck").native());
    return run(grid);
  };
  EXPECT_EQ(run_in("first", "2 8", {2, 8}), "none");
  EXPECT_EQ(run_in("second", "2 8", {2, 8}), "2x8");
  EXPECT_EQ(run_in("third", "8 2", {8, 2}), "none");
  EXPECT_EQ(run_in("fourth", "2 8", {2, 8}), "2x8");
  EXPECT_EQ(entries().size(), 2U);
}

TEST_F(Hints, ANewFolderWhoseInputLiesDeeperMustEarnTrust) {
  for (const char* const expected : {"none", "none", "2x8"}) {
    folder += 'x';
    write(folder + "/system/deck", "2 8");
    EXPECT_EQ(run({2, 8}), expected);
  }
}

TEST_F(Hints, AJobNumberIsTrustedUntilItChangesThePattern) {
  const auto run_as = [&](int number, const std::vector<int>& grid) {
    arguments = concat("-o run", number, ".dat --id ", number);
    return run(grid);
  };
  run_as(17, {2, 8});
  EXPECT_EQ(run_as(18, {2, 8}), "2x8");
  EXPECT_EQ(run_as(19, {4, 4}), "2x8");
  EXPECT_EQ(run_as(20, {8, 2}), "none");
  EXPECT_EQ(run_as(18, {2, 8}), "2x8");
}

TEST_F(Hints, OtherWordsAndOtherExtentsAreNoJobNumber) {
  for (const char* const other : {"--rows 2 halo", "--rows 4 halo", "--rows 2 fft"}) {
    arguments = other;
    EXPECT_EQ(run({2, 8}), "none") << other;
  }
}

TEST_F(Hints, ANewVersionIsTrustedOnceOneHasKeptThePattern) {
  for (const char* const expected : {"none", "none", "2x8", "2x8"}) {
    program = "new/" + program;
    write(program, '\0' + program);
    EXPECT_EQ(run({2, 8}), expected);
  }
}

TEST_F(Hints, EachNumberOfAnInputEarnsItsOwnTrust) {
  const auto run_with = [&](int heat, int rows) {
    write("work/input", concat("heat = ", heat, "\nrows = ", rows, '\n'));
    return run({rows, 16 / rows});
  };
  run_with(1, 2);
  EXPECT_EQ(run_with(2, 2), "none");
  EXPECT_EQ(run_with(3, 2), "2x8");
  EXPECT_EQ(run_with(4, 8), "none");
  EXPECT_EQ(run_with(5, 2), "2x8");
  EXPECT_EQ(run_with(6, 8), "8x2");
}

TEST_F(Hints, WhatAJobWritesIsNoInput) {
  std::string energies = "0";
  write("work/energies", energies);
  std::filesystem::last_write_time(home / "work/energies", {});
  while_running = [&] { write("work/energies", energies += " 1"); };
  run({2, 8});
  EXPECT_EQ(run({2, 8}), "2x8");
}

TEST_F(Hints, AFileThatGrowsByLinesEarnsItsTrustOnce) {
  std::string results;
  int placed = 0;
  for (int job = 0; job < 30; ++job) {
    placed += run({2, 8}) == "2x8" ? 1 : 0;
    write("work/results.csv", results += concat("case", job, ',', 1.5 * job, '\n'));
  }
  EXPECT_GE(placed, 28);
}

TEST_F(Hints, AMeshIsAnInputThoughItsEndingIsLikeASources) {
  const auto sees_change_of = [&](const char* name) {
    std::filesystem::remove_all(home);
    write(Path(folder) / name, "one");
    run({2, 8});
    write(Path(folder) / name, "another");
    return run({2, 8}) == "none";
  };
  for (const char* const name : {"main.f90", "job.o123", "job.e123", "libx.so.1", "mesh.h"}) {
    EXPECT_FALSE(sees_change_of(name)) << name;
  }
  for (const char* const name : {"mesh.h5", "mesh.e"}) EXPECT_TRUE(sees_change_of(name)) << name;
}

TEST_F(Hints, AHarmfulMoveThatNothingForetellsDoesNotRecur) {
  int harmed = 0;
  for (int job = 1; job <= 40; ++job) {
    const bool is_odd = job % 10 == 0;
    harmed += run(is_odd ? std::vector{8, 2} : std::vector{2, 8}, is_odd ? harmful() : plain()) ==
                          "2x8" &&
                      is_odd
                  ? 1
                  : 0;
  }
  EXPECT_EQ(harmed, 1);
}

TEST_F(Hints, JobsThatCannotBeToldApartGetAllOfTheirPatterns) {
  run({2, 8});
  run({4, 4});
  EXPECT_EQ(next.hold.value().cause, Hold::Cause::kNoRepeat);
  EXPECT_EQ(run({2, 8}), "none");
  EXPECT_EQ(next.patterns, 2);
  EXPECT_EQ(run({4, 4}), "2x8 4x4");
  for (int i = 0; i < 7; ++i) run({4, 4});
  EXPECT_EQ(run({4, 4}), "4x4");
}

TEST_F(Hints, TrafficThatNeverRepeatsIsLeftAlone) {
  run({2, 24});
  EXPECT_EQ(run({3, 16}), "2x24");
  for (const int rows : {4, 6, 8, 12}) EXPECT_EQ(run({rows, 48 / rows}), "none");
}

TEST_F(Hints, AStreamOfJobsIsMostlyPlacedAndSeldomLoses) {
  const StreamCounts counts = run_job_stream(home, 150, 3, 1);
  EXPECT_GT(counts.could_gain, 50);
  EXPECT_GE(counts.placed, 0.85 * counts.could_gain);
  EXPECT_LE(counts.lost, 0.01 * counts.jobs);
}

}  // namespace
}  // namespace georank::test
