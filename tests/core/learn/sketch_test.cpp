#include "core/learn/sketch.hpp"

#include "tests/core/cost/traffic.hpp"

namespace georank::test {
namespace {

Sketch sketch_of(const Observations& seen) { return Sketch::of_traffic(learn(seen)); }

TEST(Sketch, MindsTheShapeAndNotTheLengthOfARun) {
  const Sketch run = sketch_of(halo_traffic({8, 8}, {{1e6, 5}, {1e5, 5}}));
  EXPECT_EQ(run.distance(sketch_of(halo_traffic({8, 8}, {{7e6, 35}, {7e5, 35}}))), 0);
  EXPECT_FALSE(run.is_like(sketch_of(halo_traffic({8, 8}, {{1e5, 5}, {1e6, 5}}))));
  EXPECT_FALSE(run.is_like(sketch_of(halo_traffic({4, 16}, {{1e6, 5}, {1e5, 5}}))));
  EXPECT_FALSE(run.is_like(sketch_of(halo_traffic({8, 8}, {{1e6, 5}, {1e5, 500}}))));
}

TEST(Sketch, TakesNoiseButNotNewEdges) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Observations exact =
        halo_traffic({3 + random.below(8), 3 + random.below(8)}, {{1e6, 5}, {5e5, 5}});
    Observations noisy = exact;
    for (Flow& flow : noisy.traffic) flow.volume *= 0.8 + 0.4 * random.fraction();
    EXPECT_TRUE(sketch_of(exact).is_like(sketch_of(noisy))) << seed;
    for (int rank = 0; rank < noisy.ranks; ++rank) {
      noisy.traffic.push_back({rank, (rank + 2) % noisy.ranks, 4e5, 5});
    }
    EXPECT_FALSE(sketch_of(exact).is_like(sketch_of(noisy))) << seed;
  }
}

}  // namespace
}  // namespace georank::test
