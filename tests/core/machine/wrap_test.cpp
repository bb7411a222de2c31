#include "core/logs/summary.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Wrap, OpensOnlyTheAxesThatItNames) {
  Random random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const auto extents = random_extents(random, 4, 6);
    std::vector<int> wrap(extents.size());
    for (int& flag : wrap) flag = random.below(2);
    const Machine machine =
        Job(concat("grid=1 network=torus:", join(extents, "x"), " wrap=", join(wrap, ","))).machine;
    const int from = random.below(machine.node_count());
    const int to = random.below(machine.node_count());
    int hops = 0;
    for (int axis = 0; axis < length(extents); ++axis) {
      const int apart = std::abs(machine.positions[from][axis] - machine.positions[to][axis]);
      hops += wrap[axis] == 1 ? std::min(apart, extents[axis] - apart) : apart;
    }
    EXPECT_EQ(machine.node_hops(from, to), hops);
    const auto stored = read_placements(file_of(format_placements(machine, {})));
    EXPECT_EQ(stored.machine.node_hops(from, to), hops);
  }
}

TEST(Wrap, RoutesNothingOverALinkThatIsNotThere) {
  const auto open = Job("grid=5 periodic=1 network=torus:5 wrap=0").launched();
  const auto mesh = Job("grid=5 periodic=1 network=mesh:5").launched();
  EXPECT_EQ(open.weighted_hops, 8);
  EXPECT_EQ(open.max_data, mesh.max_data);
}

TEST(Wrap, MustFitTheNetwork) {
  for (const char* text : {"grid=4 network=torus:2x2 wrap=1,0,1", "grid=4 wrap=1"}) {
    EXPECT_THAT(complaint([&] { return Job(text); }), HasSubstr("wrap:")) << text;
  }
}

}  // namespace
}  // namespace georank::test
