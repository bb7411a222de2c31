#include <gtest/gtest.h>

#include <map>

#include "core/base/random.hpp"
#include "shim/engine/traffic/peers.hpp"

namespace georank::shim::traffic {
namespace {

TEST(FlatMap, AgreesWithAnOrderedMap) {
  Random random(1);
  FlatMap<int> table;
  std::map<std::uint64_t, int> expected;
  for (int i = 0; i < 5000; ++i) {
    const std::uint64_t key = std::uint64_t{1024} * random.below(700);
    ASSERT_EQ(++table[key], ++expected[key]);
  }
  std::map<std::uint64_t, int> visited;
  table.for_each([&](std::uint64_t key, int value) { visited[key] = value; });
  EXPECT_EQ(visited, expected);
}

TEST(Directory, ForgetsAHandleThatWasFreed) {
  Directory directory;
  const Peers world(MPI_COMM_WORLD);
  for (const int direction : {1, -1}) {
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, 0, direction * world.own_rank(), &comm);
    EXPECT_EQ(directory.of_comm(comm).world_rank(0), direction > 0 ? 0 : world.size() - 1);
    MPI_Comm_free(&comm);
    forget_handles();
  }
}

}  // namespace
}  // namespace georank::shim::traffic
