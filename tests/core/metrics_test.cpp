#include <map>

#include "core/files/nodes/nodes_file.hpp"
#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(Metrics, OfARingOnALine) {
  const Metrics metrics = Job("grid=4 periodic=1 network=mesh:4 bandwidth=1,0.5").launched();
  EXPECT_EQ(metrics.hops, 6);
  EXPECT_EQ(metrics.average_hops(), 1.5);
  EXPECT_EQ(metrics.max_data, 2);
  EXPECT_EQ(metrics.max_latency, 4);
  EXPECT_EQ(metrics.worst_node_volume, 2);
}

TEST(Metrics, OfAGridOnFlatNodes) {
  const Metrics metrics = Job("grid=4x4 ranks-per-node=4").launched();
  EXPECT_EQ(metrics.edges, 24);
  EXPECT_EQ(metrics.off_node_volume, 12);
  EXPECT_EQ(metrics.worst_node_volume, 8);
}

std::vector<int> hops_from_first(const char* network) {
  const auto table = read_nodes(file_of("host,group,switch\na,g,s\nb,g,s\nc,g,t\nd,h,s\n"));
  const Machine machine = make_machine(table, options_of(network).network, sequence(4));
  return {machine.node_hops(0, 0), machine.node_hops(0, 1), machine.node_hops(0, 2),
          machine.node_hops(0, 3)};
}

TEST(Metrics, HopsOnSwitchedNetworks) {
  EXPECT_THAT(hops_from_first("network=tree"), ElementsAre(0, 2, 4, 6));
  EXPECT_THAT(hops_from_first("network=dragonfly"), ElementsAre(0, 2, 3, 5));
  EXPECT_THAT(hops_from_first("network=flat"), ElementsAre(0, 1, 1, 1));
}

/// By link class, and then by the place that the link leaves.
using Loads = std::map<int, std::map<std::vector<int>, double>>;

void walk_lattice(const NetworkSpec& spec, std::vector<int> at, Position to, double volume,
                  Loads& loads) {
  for (int axis = 0; axis < length(at); ++axis) {
    const int extent = spec.extents[axis];
    const int upward = (to[axis] - at[axis] + extent) % extent;
    const bool goes_up =
        spec.kind == NetworkKind::kTorus ? 2 * upward <= extent : to[axis] > at[axis];
    for (; at[axis] != to[axis]; at[axis] = (at[axis] + (goes_up ? 1 : extent - 1)) % extent) {
      loads[2 * axis + (goes_up ? 0 : 1)][at] += volume;
    }
  }
}

void walk_tree(std::vector<int> from, std::vector<int> to, double volume, Loads& loads) {
  for (; from != to; from.pop_back(), to.pop_back()) {
    loads[2 * length(from) - 2][from] += volume;
    loads[2 * length(to) - 1][to] += volume;
  }
}

Loads walk_all(const Graph& graph, const Machine& machine) {
  Loads loads;
  for (const Flow& flow : graph.flows()) {
    const Position from = machine.positions[machine.node_of_slot[flow.source]];
    const Position to = machine.positions[machine.node_of_slot[flow.destination]];
    if (machine.spec.is_lattice()) {
      walk_lattice(machine.spec, {from.begin(), from.end()}, to, flow.volume, loads);
    } else {
      walk_tree({from.begin(), from.end()}, {to.begin(), to.end()}, flow.volume, loads);
    }
  }
  return loads;
}

TEST(Metrics, AgreeWithARouterThatWalksEachLink) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const auto kind =
        std::array{NetworkKind::kMesh, NetworkKind::kTorus, NetworkKind::kTree}[trial % 3];
    const Machine machine = random_machine(random, kind, 30);
    const Graph graph = random_graph(random, 30, 60);
    const Metrics metrics = measure(graph, machine, sequence(30));
    double crossed = 0;
    for (const auto& [link_class, links] : walk_all(graph, machine)) {
      double most = 0;
      for (const auto& [place, load] : links) {
        most = std::max(most, load);
        crossed += load;
      }
      ASSERT_EQ(metrics.links[link_class].max_data, most) << "trial " << trial;
      ASSERT_EQ(metrics.links[link_class].links_used, length(links)) << "trial " << trial;
    }
    ASSERT_EQ(metrics.weighted_hops, crossed) << "trial " << trial;
  }
}

}  // namespace
}  // namespace georank::test
