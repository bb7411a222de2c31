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

/// The number of switches at the top that all hosts share, and that a dragonfly has no level for.
int levels_above_groups(const HostTable& table) {
  if (table.places.empty()) return 0;
  const auto& first = table.places[0].labels;
  int shared = std::max(length(first) - 2, 0);
  for (const HostPlace& place : table.places) {
    const auto differing = std::ranges::mismatch(first, place.labels).in1;
    shared = std::min(shared, static_cast<int>(differing - first.begin()));
  }
  return shared;
}

/// Numbers the children of each switch in the order of their first node.
PointList<int> switched_positions(const HostTable& table, const NetworkSpec& spec) {
  const int skipped = spec.kind == NetworkKind::kDragonfly ? levels_above_groups(table) : 0;
  int depth = 0;
  for (const HostPlace& place : table.places) {
    if (spec.kind == NetworkKind::kDragonfly && length(place.labels) - skipped != 2) {
      reject(origin(table, place), " has ", place.labels.size(),
             " labels, but a dragonfly needs two: the group and the switch");
    }
    if (length(place.labels) >= limits::kDimensions) {
      reject(origin(table, place), " is under more than ", limits::kDimensions - 1, " switches");
    }
    depth = std::max(depth, length(place.labels) - skipped + 1);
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
    for (const std::string& label : std::span(table.places[node].labels).subspan(skipped)) {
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

/// Finds hosts by their whole name, or else by the part before the domain.
class HostIndex {
 public:
  explicit HostIndex(const HostTable& table) : source_(table.source) {
    for (const HostPlace& place : table.places) {
      by_name_.try_emplace(lowercase(place.host), &place);
      const auto [entry, is_new] = by_short_name_.try_emplace(short_host_name(place.host));
      (is_new ? entry->second.first : entry->second.second) = &place;
    }
  }

  /// Null if the host is not there.
  [[nodiscard]] const HostPlace* find(const std::string& host) const {
    if (const auto exact = by_name_.find(lowercase(host)); exact != by_name_.end()) {
      return exact->second;
    }
    const auto found = by_short_name_.find(short_host_name(host));
    if (found == by_short_name_.end()) return nullptr;
    const auto [first, other] = found->second;
    if (other != nullptr) {
      reject(source_, ": host ", quote(host), " could be ", quote(first->host), " or ",
             quote(other->host));
    }
    return first;
  }

 private:
  const std::string& source_;
  std::unordered_map<std::string, const HostPlace*> by_name_;
  std::unordered_map<std::string, std::pair<const HostPlace*, const HostPlace*>> by_short_name_;
};

}  // namespace

std::string short_host_name(std::string_view host) {
  const bool is_address = host.find_first_not_of("0123456789.") == std::string_view::npos;
  return lowercase(is_address ? host : host.substr(0, host.find('.')));
}

HostTable HostTable::select(const std::vector<std::string>& hosts,
                            const std::vector<std::string>& aliases) const {
  const HostIndex index(*this);
  const auto find_alias = [&](const std::string& alias) {
    return alias.empty() ? nullptr : index.find(alias);
  };
  // A scheduler's file goes by the scheduler's names, even where one is also another host's own.
  const bool goes_by_aliases = !aliases.empty() && std::ranges::all_of(aliases, find_alias);

  HostTable result{source, network, {}, lattices, level_names, notes, timings};
  std::vector<std::string> missing;
  for (int node = 0; node < length(hosts); ++node) {
    const HostPlace* place = goes_by_aliases ? nullptr : index.find(hosts[node]);
    if (place == nullptr && !aliases.empty()) place = find_alias(aliases[node]);
    if (place != nullptr) {
      result.places.push_back({hosts[node], place->labels, place->line});
    } else if (!labels_of_others.empty()) {
      result.places.push_back({hosts[node], labels_of_others});
    } else {
      missing.push_back(quote(hosts[node]));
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

HostTable HostTable::resolved(const std::optional<NetworkSpec>& wanted) const {
  if (lattices.empty()) return *this;
  const std::string& first = places.at(0).labels[0];
  const bool has_coordinates =
      (!wanted || wanted->is_lattice()) &&
      std::ranges::all_of(places, [&](const HostPlace& place) { return place.labels[0] == first; });
  HostTable result{
      source, has_coordinates ? lattices.at(first) : NetworkSpec{NetworkKind::kTree, {}, {}},
      places, {},
      {},     notes};
  for (HostPlace& place : result.places) {
    auto& labels = place.labels;
    labels.erase(labels.begin() + (has_coordinates ? 0 : 1),
                 has_coordinates ? labels.begin() + 1 : labels.end());
  }
  return result;
}

Machine make_machine(const HostTable& table, const std::optional<NetworkSpec>& network,
                     std::vector<int> node_of_slot) {
  if (!table.lattices.empty()) {
    const HostTable resolved = table.resolved(network);
    if (network && network->is_lattice() && !resolved.network->is_lattice()) {
      reject(table.source, ": the hosts lie in several toruses or rings, and not in one ",
             network->name());
    }
    return make_machine(resolved, network, std::move(node_of_slot));
  }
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
  if (table.timings) machine.prices = table.timings->prices();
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
