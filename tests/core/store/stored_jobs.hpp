#pragma once

#include <unistd.h>

#include <fstream>

#include "core/store/inventory.hpp"
#include "core/store/store_keeper.hpp"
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
  [[nodiscard]] StoreKeeper keeper(int ranks) const {
    const auto parts = words(arguments);
    return {
        store(), {"app", {parts.begin(), parts.end()}, home / program}, home / folder, ranks, true};
  }

  /// Returns the grids that the run was placed for.
  std::string run(const std::vector<int>& extents, RunOutcome outcome = {}) {
    const Grid grid = Grid::with_faces(extents);
    StoreKeeper own = keeper(grid.size());
    std::vector<std::string> grids;
    for (const Profile& known : own.recall())
      grids.push_back(join(known.grid.value().grid.extents, "x"));
    outcome.was_placed = !grids.empty();
    outcome.volume = 1000;
    Profile profile{grid.size(), PlacedGrid{grid, {}}, {}};
    if (grids.empty()) profile.seconds = Seconds{outcome.run_seconds};
    profile.is_complete = outcome.is_complete;
    profile.obstacle = obstacle;
    while_running();
    kept = own.keep(profile, outcome);
    if (fails) own.note_failure();
    return grids.empty() ? "none" : join(grids, " ");
  }

  static RunOutcome harmful() { return {.is_loss = true}; }
  static RunOutcome killed_after(double seconds) {
    return {.is_complete = false, .run_seconds = seconds, .is_steady = true};
  }

  [[nodiscard]] std::vector<ListedEntry> entries() const {
    return take_inventory(store().own()).entries;
  }

  Path home = std::filesystem::temp_directory_path() / concat("georank-store-test-", getpid());
  std::string setting = home / "store";
  std::string program = "bin/app";
  std::string folder = "work";
  std::string arguments;
  std::string obstacle;
  bool fails = false;
  std::function<void()> while_running = [] {};
  ProfileKeeper::Kept kept;
};

}  // namespace georank::test
