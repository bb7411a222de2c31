#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/machine/levels.hpp"
#include "core/machine/networks/network.hpp"
#include "core/pattern/points.hpp"

namespace georank {

/// The slot of each rank.
using Mapping = std::vector<int>;

/// A job's slots, their nodes, and the nodes' places in the network.
struct Machine {
  NetworkSpec spec;
  std::shared_ptr<const Network> network;
  /// One for each node.
  PointList<int> positions;
  /// One for each node, or none if the nodes have no names.
  std::vector<std::string> hosts;
  std::vector<int> node_of_slot;
  /// For each slot, its groups inside the node from the largest down. Empty if not known.
  PointList<int> inner_groups;
  /// The level of each of those groups.
  std::vector<Level> inner_levels;
  /// Ranks move only among slots of one kind. Kinds are numbered from 0. Empty if all slots are
  /// alike.
  std::vector<int> kind_of_slot;
  Prices prices;

  Machine() = default;
  Machine(NetworkSpec network_spec, PointList<int> node_positions, std::vector<int> nodes_of_slots);

  [[nodiscard]] int slot_count() const { return length(node_of_slot); }
  [[nodiscard]] int node_count() const { return positions.size(); }
  [[nodiscard]] std::string host(int node) const;
  [[nodiscard]] bool has_several_kinds() const;

  [[nodiscard]] int node_hops(int from, int to) const {
    return from == to ? 0 : network->hops(positions[from], positions[to]);
  }
  [[nodiscard]] int slot_hops(int from, int to) const {
    return node_hops(node_of_slot[from], node_of_slot[to]);
  }

  /// The node of each rank.
  [[nodiscard]] std::vector<int> nodes_of(Mapping mapping) const {
    for (int& slot : mapping) slot = node_of_slot[slot];
    return mapping;
  }

  /// The slots node by node, from slot 0. As a mapping, it deals the ranks out in blocks.
  [[nodiscard]] Mapping slots_by_node() const;

  /// The highest level up to the node that parts two slots.
  [[nodiscard]] Level level_between(int from, int to) const {
    if (node_of_slot[from] != node_of_slot[to]) return Level::kNode;
    for (int i = 0; i < length(inner_levels); ++i) {
      if (inner_groups[from][i] != inner_groups[to][i]) return inner_levels[i];
    }
    return Level::kCore;
  }

  /// The machine whose slot i is this one's `slots[i]`, with just the nodes that those are on.
  [[nodiscard]] Machine subset(std::span<const int> slots) const;

  void forget_inside_of_nodes() {
    inner_groups = {};
    inner_levels = {};
  }

  [[nodiscard]] std::string describe() const;
};

/// Each run of `slots_per_node` slots is one node.
std::vector<int> block_slots(int slots, int slots_per_node);

/// The launcher's order: rank r on slot r, or in even blocks if ranks outnumber slots.
Mapping default_mapping(int ranks, int slots);

}  // namespace georank
