#include "shim/engine/exchange/tree.hpp"

#include <bit>

#include "shim/engine/exchange/relay.hpp"
#include "tests/core/support.hpp"

namespace georank::shim {
namespace {

TEST(Tree, JoinsAllRanksThroughTheFirstOfEachNodeWithFewNeighbors) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const auto nodes =
        test::random_machine(random, NetworkKind::kFlat, 1 + random.below(100)).node_of_slot;
    std::vector<int> reached{0};
    for (int next = 0; next < length(reached); ++next) {
      const int rank = reached[next];
      const Tree tree = Tree::of(rank, nodes);
      EXPECT_LE(tree.above.size() + tree.children.size(), 2 * std::bit_width(nodes.size()));
      for (const int child : tree.children) {
        ASSERT_EQ(Tree::of(child, nodes).above.at(0), rank);
        EXPECT_TRUE(nodes[child] == nodes[rank] ||
                    std::ranges::find(nodes, nodes[child]) - nodes.begin() == child);
        reached.push_back(child);
      }
    }
    std::ranges::sort(reached);
    EXPECT_EQ(reached, sequence(length(nodes)));
  }
}

TEST(Relay, GoesRoundARankThatIsSilent) {
  const Collective world(MPI_COMM_WORLD);
  // It is the parent of rank 3.
  constexpr int kSilent = 2;
  Relay relay(world);
  if (world.rank() != kSilent) relay.post(concat("from ", world.rank()));
  std::vector<int> heard;
  wait_until([&] {
    if (!world.is_root()) return true;
    relay.poll();
    for (const Relay::Post& post : relay.take()) {
      EXPECT_EQ(post.bytes, concat("from ", post.slot));
      heard.push_back(post.slot);
    }
    return length(heard) >= world.size() - (world.size() > kSilent ? 1 : 0);
  });
  (world.rank() == kSilent ? world : world.with_idle_work([&] { relay.poll(); })).barrier();
  relay.end();
  EXPECT_EQ(std::ranges::count(heard, kSilent), 0);
}

}  // namespace
}  // namespace georank::shim
