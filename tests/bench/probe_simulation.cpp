// How well a probe finds the leaves of 1,024 simulated nodes, in the launcher's order and shuffled.

#include <iostream>

#include "core/base/text.hpp"
#include "tests/core/probe/simulated_network.hpp"

int main() {
  using namespace georank;
  std::cout
      << "| Order | Least share right | Mean | Most partners of a node |\n|---|---|---|---|\n";
  for (const bool is_shuffled : {false, true}) {
    constexpr int kSeeds = 20;
    double least = 1;
    double sum = 0;
    int partners = 0;
    for (int seed = 0; seed < kSeeds; ++seed) {
      Random random(seed);
      auto leaves = test::SimulatedNetwork::uneven_leaves(1024, random);
      if (is_shuffled) random.shuffle(leaves);
      test::SimulatedNetwork network(leaves, seed);
      const Probe probe = Probe::run(length(leaves), network);
      const double share = probe.levels.size() == 1 ? network.share_right(probe.levels[0]) : 0;
      least = std::min(least, share);
      sum += share;
      partners = std::max(partners, network.most_partners());
    }
    std::cout << concat("| ", is_shuffled ? "shuffled" : "by leaf", " | ", fixed(least, 3), " | ",
                        fixed(sum / kSeeds, 3), " | ", partners, " |\n");
  }
}
