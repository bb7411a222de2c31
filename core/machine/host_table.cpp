#include "core/machine/host_table.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace georank {
namespace {

std::string origin(const HostTable& table, const HostPlace& place) {
  return concat(table.source, place.line > 0 ? concat(':', place.line) : "", ": host ",
                quote(place.host));
}

NetworkSpec guess_network(const HostTable& table) {
  bool has_labels = false;
  for (const HostPlace& place : table.places) {
    for (const std::string& label : place.labels) {
      if (!to_whole_number(label)) return {NetworkKind::kTree, {}, {}};
      has_labels = true;
    }
  }
  if (has_labels) {
    reject(table.source, ": its numbers could be coordinates or switches; set the network, ",
           "such as torus:8x8x8 or tree");
  }
  return {};
}

PointList<int> lattice_positions(const HostTable& table, const NetworkSpec& spec) {
  PointList<int> positions(length(table.places), length(spec.extents));
  for (int node = 0; node < positions.size(); ++node) {
    const HostPlace& place = table.places[node];
    if (place.labels.size() != spec.extents.size()) {
      reject(origin(table, place), " has ", place.labels.size(), " coordinates, but ", spec.name(),
             " needs ", spec.extents.size());
    }
    for (int axis = 0; axis < positions.dimensions; ++axis) {
      const auto value = to_whole_number(place.labels[axis]);
      if (!value || *value < 0 || *value >= spec.extents[axis]) {
        reject(origin(table, place), " has the coordinate ", quote(place.labels[axis]), ", but ",
               spec.name(), " needs a whole number from 0 to ", spec.extents[axis] - 1, " there");
      }
      positions[node][axis] = static_cast<int>(*value);
    }
  }
  return positions;
}

/// Numbers the children of each switch in the order of their first node.
PointList<int> switched_positions(const HostTable& table, const NetworkSpec& spec) {
  int depth = 0;
  for (const HostPlace& place : table.places) {
    if (spec.kind == NetworkKind::kDragonfly && place.labels.size() != 2) {
      reject(origin(table, place), " has ", place.labels.size(),
             " labels, but a dragonfly needs two: the group and the switch");
    }
    if (length(place.labels) >= limits::kDimensions) {
      reject(origin(table, place), " is under more than ", limits::kDimensions - 1, " switches");
    }
    depth = std::max(depth, length(place.labels) + 1);
  }
  struct Switch {
    int number_under_parent = 0;
    int children = 0;
  };
  std::vector<Switch> switches(1);
  std::map<std::pair<int, std::string_view>, int> known;
  PointList<int> positions(length(table.places), depth);
  std::ranges::fill(positions.values, -1);
  for (int node = 0; node < positions.size(); ++node) {
    int parent = 0;
    int level = 0;
    for (const std::string& label : table.places[node].labels) {
      const auto [entry, is_new] = known.try_emplace({parent, label}, length(switches));
      if (is_new) switches.push_back({switches[parent].children++, 0});
      parent = entry->second;
      positions[node][level++] = switches[parent].number_under_parent;
    }
    positions[node][level] = switches[parent].children++;
  }
  return positions;
}

PointList<int> flat_positions(int nodes) {
  PointList<int> positions(0, 1);
  positions.values = sequence(nodes);
  return positions;
}

}  // namespace

std::string short_host_name(std::string_view host) {
  const bool is_address = host.find_first_not_of("0123456789.") == std::string_view::npos;
  return lowercase(is_address ? host : host.substr(0, host.find('.')));
}

HostTable HostTable::select(const std::vector<std::string>& hosts) const {
  std::unordered_map<std::string, std::vector<const HostPlace*>> by_short_name;
  for (const HostPlace& place : places) {
    by_short_name[short_host_name(place.host)].push_back(&place);
  }

  HostTable result{source, network, {}};
  std::vector<std::string> missing;
  for (const std::string& host : hosts) {
    auto matches = by_short_name[short_host_name(host)];
    const auto differs = [&](const HostPlace* place) {
      return lowercase(place->host) != lowercase(host);
    };
    if (!std::ranges::all_of(matches, differs)) std::erase_if(matches, differs);
    if (matches.size() > 1) {
      reject(source, ": host ", quote(host), " could be ", quote(matches[0]->host), " or ",
             quote(matches[1]->host));
    }
    if (matches.empty()) {
      missing.push_back(quote(host));
    } else {
      result.places.push_back({host, matches[0]->labels, matches[0]->line});
    }
  }
  if (!missing.empty()) {
    const int more = std::max(length(missing) - 5, 0);
    missing.resize(missing.size() - more);
    reject(source, ": does not list the host ", join(missing, ", "),
           more > 0 ? concat(" and ", more, " more") : "");
  }
  return result;
}

Machine make_machine(const HostTable& table, const std::optional<NetworkSpec>& network,
                     std::vector<int> node_of_slot) {
  const auto& stated = network ? network : table.network;
  const NetworkSpec spec = stated ? *stated : guess_network(table);
  PointList<int> positions;
  if (spec.is_lattice()) {
    positions = lattice_positions(table, spec);
  } else if (spec.kind == NetworkKind::kFlat) {
    positions = flat_positions(length(table.places));
  } else {
    positions = switched_positions(table, spec);
  }
  Machine machine(spec, std::move(positions), std::move(node_of_slot));
  for (const HostPlace& place : table.places) machine.hosts.push_back(place.host);
  return machine;
}

Machine make_plain_machine(const NetworkSpec& network, int nodes, std::vector<int> node_of_slot) {
  if (network.kind == NetworkKind::kFlat) {
    return {network, flat_positions(nodes), std::move(node_of_slot)};
  }
  if (!network.is_lattice()) {
    reject("network ", network.name(),
           " needs the nodes setting, a file that says where hosts are");
  }
  if (nodes > product(network.extents)) {
    reject("network ", network.name(), " has ", product(network.extents), " routers, too few for ",
           nodes, " nodes; give their places in a nodes file");
  }
  PointList<int> positions(0, length(network.extents));
  positions.values.reserve(network.extents.size() * nodes);
  std::vector<int> router(network.extents.size());
  for (int node = 0; node < nodes; ++node, count_on(router, network.extents)) {
    positions.push_back(router);
  }
  return {network, std::move(positions), std::move(node_of_slot)};
}

}  // namespace georank
