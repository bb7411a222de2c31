#include "core/machine/timings.hpp"

#include <algorithm>

namespace georank {

Prices Timings::prices() const {
  const Prices usual;
  Prices prices;
  prices.are_measured = true;
  prices.far_hop = far_hop;
  const Price node{between_nodes.gap, between_nodes.byte, between_nodes.latency};
  prices[Level::kNode] = node;
  // No probe sees how much of a link others need. The measured latency has the first hops in it.
  const double share_of_hop = usual[Level::kSwitch].byte / usual[Level::kNode].byte;
  prices[Level::kSwitch] = {share_of_hop * node.message, share_of_hop * node.byte, 0};

  // The two ranks that were measured are taken to share a NUMA domain, and the other levels keep
  // their proportions. A level inside a node is never priced near the network, whatever the noise.
  const Price& middle = usual[Level::kCache];
  const Price inside = inside_node ? Price{inside_node->gap / ranks_at_once,
                                           inside_node->byte / ranks_at_once, inside_node->latency}
                                   : middle;
  for (const auto part : {&Price::message, &Price::byte, &Price::wait}) {
    const double scale =
        std::min(inside.*part / middle.*part, node.*part / (2 * usual[Level::kPackage].*part));
    for (const Level level : {Level::kPackage, Level::kNumaDomain, Level::kCache, Level::kCore}) {
      prices[level].*part *= scale;
    }
  }
  return prices;
}

}  // namespace georank
