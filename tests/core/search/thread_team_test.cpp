#include "core/search/thread_team.hpp"

#include <sched.h>

#include <thread>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(ThreadTeam, RunsEachJobOnce) {
  for (const int jobs : {0, 1, 3, 100}) {
    std::vector<int> runs(jobs);
    ThreadTeam(4).run(jobs, [&](int job) { ++runs[job]; });
    EXPECT_EQ(runs, std::vector<int>(jobs, 1));
  }
}

TEST(ThreadTeam, PassesOnAnException) {
  const auto fail_once = [](int job) {
    if (job == 7) throw std::length_error("no room");
  };
  EXPECT_THROW(ThreadTeam(3).run(20, fail_once), std::length_error);
}

TEST(ThreadTeam, GivesTheMappingOfOneThread) {
  for (const char* settings : {"grid=13x10x8 network=torus:13x5x4 ranks-per-node=4 effort=0.03",
                               "grid=13x10x8 ranks-per-node=4 effort=0.1",
                               "grid=9x10 network=torus:5x3 ranks-per-node=6 effort=0.3",
                               "grid=9x10 network=mesh:9x10 method=mj rotations=all"}) {
    const Job job(settings);
    const Mapping alone = job.map();
    for (const int threads : {2, 7}) {
      ThreadTeam team(threads);
      EXPECT_EQ(compute_mapping(job.pattern, job.machine, job.options.method, team), alone)
          << threads << ": " << settings;
    }
  }
}

TEST(UsableCores, FollowTheAffinity) {
  std::thread([] {
    cpu_set_t one{};
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof(one), &one), 0);
    EXPECT_EQ(usable_cores(), 1);
  }).join();
}

}  // namespace
}  // namespace georank::test
