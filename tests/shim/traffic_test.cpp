#include <gtest/gtest.h>

#include <map>

#include "core/base/random.hpp"
#include "shim/engine/traffic/handles.hpp"
#include "shim/engine/traffic/slot_search.hpp"
#include "shim/engine/traffic/translation.hpp"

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

TEST(HandleCache, ForgetsAHandleThatWasFreed) {
  start_tracking_members();
  start_tracking_handles();
  HandleCache cache;
  const Members& world = members_of(MPI_COMM_WORLD);
  for (const int direction : {1, -1}) {
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, 0, direction * world.own_rank, &comm);
    const Members& members = cache.of_comm(comm, handle_epoch);
    EXPECT_EQ(members.world_rank(0), direction > 0 ? 0 : world.size - 1);
    EXPECT_EQ(&members == &world, direction > 0 || world.size == 1);
    retire_comm(&comm);
    MPI_Comm_free(&comm);
  }
  end_translation();
}

/// The scans of a block that it takes to find these slots, which must come out right.
std::int64_t scans_to_find(const std::vector<int>& slots, int job_size,
                           const std::vector<KnownOrder>& orders) {
  std::int64_t scans = 0;
  const auto find = [&](int member, int block) {
    ++scans;
    return slots[member] >= 0 && slots[member] / kBlockSize == block ? slots[member] : -1;
  };
  EXPECT_EQ(SlotSearch(job_size, orders, find).run(length(slots), INT64_MAX), slots);
  return scans;
}

TEST(SlotSearch, FindsAnyOrderAndForeigners) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const int size = 1 + random.below(400);
    auto slots = sequence(size);
    slots.push_back(-1);
    random.shuffle(slots);
    slots.resize(1 + random.below(size));
    scans_to_find(slots, size, {});
  }
}

TEST(SlotSearch, TakesLinearTimeInAScrambledWorld) {
  constexpr int kSize = 1 << 15;
  auto world = sequence(kSize);
  Random(1).shuffle(world);
  const std::vector<KnownOrder> orders{{world, kSize}};
  std::vector<int> column;
  std::vector<int> most;
  for (int rank = 0; rank < kSize; ++rank) {
    if (rank % 128 == 5) column.push_back(world[rank]);
    if (rank % 7 != 0) most.push_back(world[rank]);
  }
  for (const auto& slots : {world, column, most, sequence(kSize)}) {
    EXPECT_LT(scans_to_find(slots, kSize, orders), 4 * length(slots) + 2 * kSize / kBlockSize);
  }
}

TEST(SlotSearch, GivesUpAtItsLimit) {
  auto slots = sequence(4096);
  Random(2).shuffle(slots);
  const auto find = [&](int member, int block) {
    return slots[member] / kBlockSize == block ? slots[member] : -1;
  };
  EXPECT_FALSE(SlotSearch(4096, {}, find).run(4096, 10'000));
}

}  // namespace
}  // namespace georank::shim::traffic
