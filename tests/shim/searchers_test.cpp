#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "core/slots/memory.hpp"
#include "shim/engine/exchange/leaders.hpp"
#include "tests/core/support.hpp"

namespace georank::shim {
namespace {

TEST(Searchers, PlaceTheRanksTheSameHoweverManyTheyAre) {
  const Collective world(MPI_COMM_WORLD);
  // The first job is annealed in regions, the second has several finalists, and the third is the
  // paper's method.
  for (const char* settings :
       {"grid=13x10x8 network=torus:13x5x4 ranks-per-node=4 effort=0.02",
        "grid=9x10 network=torus:5x3 ranks-per-node=6 effort=0.1",
        "grid=9x10 network=torus:5x3 ranks-per-node=6 method=mj rotations=4"}) {
    const test::Job job(settings);
    const Mapping alone = world.is_root() ? job.map() : Mapping{};
    for (int count = 1; count <= world.size(); ++count) {
      auto searchers = sequence(count);
      if (count > 1) searchers.back() = world.size() - 1;
      const SearchOutcome outcome =
          search_among(world, searchers, world.is_root() ? job.pattern : Pattern{}, job.machine,
                       job.options.method);
      EXPECT_EQ(outcome.failure, "");
      EXPECT_EQ(world.is_root() ? outcome.choice.mapping : Mapping{}, alone)
          << count << ": " << settings;
    }
  }
}

TEST(Searchers, AreSpreadOverTheNodes) {
  const Machine machine = test::Job("grid=10 ranks-per-node=4").machine;
  EXPECT_THAT(choose_searchers(machine, 1), test::ElementsAre(0, 4, 8));
  EXPECT_THAT(choose_searchers(machine, 3), test::ElementsAre(0, 1, 2, 4, 5, 6, 8, 9));
  const auto many = choose_searchers(test::Job("grid=128 ranks-per-node=64").machine, 64);
  EXPECT_EQ(many.size(), 32);
  EXPECT_EQ(many[16], 64);
}

TEST(SpareMemory, IsTheLeastOfTheKernelsAndOfEachControlGroups) {
  const std::string root = concat(testing::TempDir(), "georank-memory-", getpid());
  const auto write = [&](const std::string& path, const char* text) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  };
  EXPECT_EQ(spare_memory_bytes(root), 0);
  write("/proc/meminfo", "MemTotal: 64 kB\nMemAvailable:      8 kB\n");
  EXPECT_EQ(spare_memory_bytes(root), 8192);

  write("/proc/self/cgroup", "0::/job/step\n");
  write("/sys/fs/cgroup/job/step/memory.max", "max\n");
  write("/sys/fs/cgroup/job/memory.max", "5000\n");
  write("/sys/fs/cgroup/job/memory.current", "1000\n");
  EXPECT_EQ(spare_memory_bytes(root), 4000);
  write("/sys/fs/cgroup/job/memory.max", "31457280");
  EXPECT_EQ(MemoryGrant::of_this_process(100, root).shared_megabytes, 30);

  write("/proc/self/cgroup", "5:cpuset:/job\n4:memory:/job\n");
  write("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "900\n");
  write("/sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n");
  EXPECT_EQ(spare_memory_bytes(root), 0);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace georank::shim
