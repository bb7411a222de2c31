// Simulates one halo exchange on a torus in SimGrid, and prints its seconds. It takes the flags of
// `georank score`. All messages start at once, and those between one pair of nodes go as one flow.

#include <map>
#include <simgrid/kernel/routing/NetPoint.hpp>
#include <simgrid/s4u.hpp>

#include "core/files/mapping_file.hpp"
#include "tests/bench/peer.hpp"

namespace georank::bench {
namespace {

namespace s4u = simgrid::s4u;

/// A face of 60 x 60 cells with 40 variables, as in the paper's MiniGhost runs.
constexpr double kMessageBytes = 60 * 60 * 40 * 8;
/// Bytes a second in each direction, for a link and for a node's way into its router.
constexpr double kLinkBandwidth = 5e9;
constexpr double kNodeBandwidth = 5e9;
constexpr double kLatency = 1e-7;

/// Returns the host of each node.
std::vector<s4u::Host*> build_torus(const Machine& machine) {
  const auto& extents = machine.spec.extents;
  // SimGrid numbers routers with the first axis fastest.
  const auto strides = Grid::with_faces(extents, {}, Order::kColumn).strides();
  std::vector<int> router_of_node(machine.node_count());
  for (int node = 0; node < machine.node_count(); ++node) {
    router_of_node[node] =
        std::inner_product(strides.begin(), strides.end(), machine.positions[node].begin(), 0);
  }
  const Groups nodes_at(router_of_node, static_cast<int>(product(extents)));
  std::vector<s4u::Host*> hosts(machine.node_count());
  const auto make_router = [&](s4u::NetZone* torus, const auto& /*coordinates*/, auto id) {
    s4u::NetZone* const zone = s4u::create_star_zone(concat("zone", id))->set_parent(torus);
    auto* const router = zone->create_router(concat("router", id));
    for (const int node : nodes_at[static_cast<int>(id)]) {
      hosts[node] = zone->create_host(concat("node", node), 1e9);
      const auto* const cap = zone->create_split_duplex_link(concat("cap", node), kNodeBandwidth)
                                  ->set_latency(kLatency);
      zone->add_route(hosts[node]->get_netpoint(), nullptr, nullptr, nullptr,
                      {{cap, s4u::LinkInRoute::Direction::UP}}, true);
    }
    zone->add_route(router, nullptr, nullptr, nullptr, {}, true);
    zone->seal();
    return std::pair(zone->get_netpoint(), router);
  };
  s4u::create_torus_zone("torus", nullptr, {extents.begin(), extents.end()},
                         s4u::ClusterCallbacks(make_router), kLinkBandwidth, kLatency,
                         s4u::Link::SharingPolicy::SPLITDUPLEX)
      ->seal();
  return hosts;
}

std::map<std::pair<int, int>, double> bytes_between_nodes(const Case& job) {
  const int ranks = job.pattern.size();
  const Mapping mapping = read_mapping(TextFile::read(job.options.mapping), ranks, ranks);
  std::map<std::pair<int, int>, double> bytes;
  for (int rank = 0; rank < ranks; ++rank) {
    for (const Arc& arc : job.pattern.graph.arcs(rank)) {
      const std::pair nodes(job.machine.node_of_slot[mapping[rank]],
                            job.machine.node_of_slot[mapping[arc.to]]);
      if (nodes.first != nodes.second) bytes[nodes] += arc.weight * kMessageBytes;
    }
  }
  return bytes;
}

double simulate(const Case& job) {
  const s4u::Engine engine("halo");
  // Plain max-min sharing, without the corrections for TCP.
  for (const char* setting :
       {"network/model:CM02", "network/crosstraffic:0", "network/TCP-gamma:1e15"}) {
    s4u::Engine::set_config(setting);
  }
  const auto hosts = build_torus(job.machine);
  s4u::Actor::create("exchange", hosts[0], [&] {
    std::vector<s4u::CommPtr> flows;
    for (const auto& [nodes, bytes] : bytes_between_nodes(job)) {
      std::vector<s4u::Link*> route;
      hosts[nodes.first]->route_to(hosts[nodes.second], route, nullptr);
      if (length(route) != job.machine.node_hops(nodes.first, nodes.second) + 2) {
        throw std::logic_error("SimGrid's torus is not ours");
      }
      flows.push_back(s4u::Comm::sendto_async(hosts[nodes.first], hosts[nodes.second],
                                              static_cast<std::uint64_t>(bytes)));
    }
    for (const auto& flow : flows) flow->wait();
  });
  engine.run();
  return s4u::Engine::get_clock();
}

}  // namespace
}  // namespace georank::bench

int main(int argc, char** argv) try {
  std::cout << georank::bench::simulate(georank::bench::Case({argv, argv + argc})) << std::endl;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
