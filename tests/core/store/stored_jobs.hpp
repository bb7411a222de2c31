#pragma once

#include <unistd.h>

#include <fstream>

#include "core/store/inventory.hpp"
#include "core/store/store_run.hpp"
#include "tests/core/support.hpp"

namespace georank::test {

/// Runs of a program whose traffic is a grid, with real folders and a real store.
class StoredJobs : public testing::Test {
 protected:
  using Path = std::filesystem::path;

  ~StoredJobs() override { std::filesystem::remove_all(home); }

  void write(const Path& name, std::string_view text) const {
    std::filesystem::create_directories((home / name).parent_path());
    std::ofstream(home / name) << text;
  }

  [[nodiscard]] Store store() const { return Store::for_job(setting); }
  [[nodiscard]] StoreRun store_run(int ranks) const {
    RunRecord job = record_of_this_process();
    job.sample.ranks = ranks;
    job.nodes = 2;
    const auto parts = words(arguments);
    const Command command{"app", {parts.begin(), parts.end()}, home / program};
    return {store(), command, home / folder, job, 0, true};
  }

  struct Outcome {
    bool is_complete = true;
    double seconds = 1;
    double work = 1000;
    bool is_steady = false;
    bool is_loss = false;
  };
  static Outcome plain() { return {}; }
  static Outcome harmful() { return {.is_loss = true}; }
  static Outcome killed_after(double seconds) {
    return {.is_complete = false, .seconds = seconds, .is_steady = true};
  }

  /// Returns the grids that the run was placed for. It takes no controls.
  std::string run(const std::vector<int>& extents, const Outcome& outcome = plain()) {
    const Grid grid = Grid::with_faces(extents);
    StoreRun own = store_run(grid.size());
    std::vector<std::string> grids;
    for (const Profile& known : own.recall().profiles) {
      grids.push_back(join(known.grid.value().grid.extents, "x"));
    }
    RunRecord& record = own.record();
    record.was_placed = !grids.empty();
    own.begin();
    while_running();
    record.ending =
        outcome.is_complete ? RunRecord::Ending::kFinished : RunRecord::Ending::kTimeLimit;
    record.seconds = Seconds{outcome.seconds};
    record.work = outcome.work;
    record.is_steady = outcome.is_steady;
    record.counts = record.was_placed ? Counts{1, 1, 6} : Counts{1};
    if (outcome.is_loss && record.was_placed) record.setback = Hold::Cause::kMoreTraffic;
    Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
    if (grids.empty()) profile.seconds = record.seconds;
    profile.is_complete = outcome.is_complete;
    profile.obstacle = obstacle;
    next = own.keep(profile).value_or(NextOrder{});
    if (fails) own.note_failure();
    return grids.empty() ? "none" : join(grids, " ");
  }

  [[nodiscard]] std::vector<RunRecord> entries() const {
    const Store listed = store();
    std::vector<RunRecord> runs;
    for (const ListedEntry& entry : take_inventory(listed, listed.own()).entries) {
      runs.push_back(entry.last);
    }
    return runs;
  }

  Path home = std::filesystem::temp_directory_path() / concat("georank-store-test-", getpid());
  std::string setting = home / "store";
  std::string program = "bin/app";
  std::string folder = "work";
  std::string arguments;
  std::string obstacle;
  bool fails = false;
  std::function<void()> while_running = [] {};
  /// What the last run was told of the next.
  NextOrder next;
};

}  // namespace georank::test
