#include <algorithm>

#include "core/base/limits.hpp"
#include "core/files/hostfile.hpp"
#include "core/files/nodes/nodes_file.hpp"
#include "core/load/load.hpp"
#include "core/machine/host_pattern.hpp"
#include "core/machine/slurm_address.hpp"

namespace georank {
namespace {

/// The table that `nodes` and `host-pattern` give for these hosts, or for all in `nodes` if there
/// are none. A file that says "flat" lists no hosts, and is as good as none.
std::optional<HostTable> stated_table(const Options& options, const std::vector<std::string>& hosts,
                                      const std::vector<std::string>& aliases,
                                      std::vector<std::string>& notes) {
  if (!options.nodes.empty()) {
    HostTable table = load_nodes(options);
    if (!hosts.empty() && !(table.places.empty() && table.labels_of_others.empty())) {
      return table.select(hosts, aliases);
    }
    if (!table.places.empty()) return table;
    notes = table.notes;
  }
  if (options.host_pattern.empty() || hosts.empty()) return std::nullopt;
  return table_of_host_pattern(options.host_pattern, hosts, aliases);
}

Machine plain_machine(const Options& options, int nodes, std::vector<int> node_of_slot,
                      std::vector<std::string> hosts) {
  Machine machine =
      make_plain_machine(options.network.value_or(NetworkSpec{}), nodes, std::move(node_of_slot));
  machine.hosts = std::move(hosts);
  return machine;
}

/// Deals each node's slots out evenly, in their order, among the groups of `node-levels`.
void add_node_levels(const Options& options, Machine& machine) {
  const auto& levels = options.node_levels;
  if (levels.empty()) return;
  const Groups slots_of_node(machine.node_of_slot, machine.node_count());
  machine.inner_levels.assign(kLevelsInNode.begin(), kLevelsInNode.begin() + length(levels));
  // Of several levels, the last is always the caches.
  if (levels.size() > 1) machine.inner_levels.back() = Level::kCache;
  machine.inner_groups = PointList<int>(machine.slot_count(), length(levels));
  for (int node = 0; node < machine.node_count(); ++node) {
    const auto slots = slots_of_node[node];
    for (int level = 0; level < length(levels); ++level) {
      const auto groups = static_cast<int>(product(std::span(levels).first(level + 1)));
      for (int place = 0; place < length(slots); ++place) {
        machine.inner_groups[slots[place]][level] = share_begin(groups, length(slots), place);
      }
    }
  }
}

JobMachine emulate(const Options& options, int slots) {
  auto node_of_slot = block_slots(slots, options.ranks_per_node);
  const int nodes = node_of_slot.back() + 1;
  const std::string source = concat("emulated nodes of ", options.ranks_per_node, " ranks");
  std::vector<std::string> notes;
  auto table = stated_table(options, {}, {}, notes);
  if (!table && !options.host_pattern.empty()) {
    notes.emplace_back("host-pattern is not used: emulated nodes have no names without nodes");
  }
  if (!table) return {plain_machine(options, nodes, std::move(node_of_slot), {}), source, notes};
  if (length(table->places) < nodes) {
    reject(options.nodes, ": lists ", table->places.size(), " hosts, but ", slots, " ranks at ",
           options.ranks_per_node, " for each node need ", nodes);
  }
  table->places.resize(nodes);
  return {make_machine(*table, options.network, std::move(node_of_slot)), source, {}};
}

JobMachine locate(const Options& options, const std::vector<NodeReport>& nodes,
                  const std::vector<int>& node_of_slot) {
  std::vector<std::string> hosts;
  hosts.reserve(nodes.size());
  for (const NodeReport& node : nodes) hosts.push_back(node.host);
  std::vector<std::string> notes;
  auto table = stated_table(options, hosts, own_slurm_names(nodes), notes);
  bool lacks_topology = false;
  if (!table) {
    Discovery found = discover(nodes);
    lacks_topology =
        found.table.places[0].labels.empty() && !options.network && options.nodes.empty();
    notes.insert(notes.end(), found.notes.begin(), found.notes.end());
    table = found.table.resolved(options.network);
    if (options.network && (table->network->kind == NetworkKind::kFlat ||
                            options.network->is_lattice() != table->network->is_lattice())) {
      return {plain_machine(options, length(nodes), node_of_slot, hosts), "the network setting",
              notes};
    }
  }
  return {make_machine(*table, options.network, node_of_slot), table->source, notes,
          table->places[0].labels, lacks_topology};
}

}  // namespace

HostTable load_nodes(const Options& options) {
  HostTable table = read_nodes(TextFile::read(options.nodes), options.network, options.topology);
  if (options.host_pattern.empty() || table.places.empty()) return table;
  std::vector<std::string> hosts;
  for (const HostPlace& place : table.places) {
    if (!place.labels.empty()) {
      table.notes.push_back("host-pattern is not used: " + options.nodes + " gives positions");
      return table;
    }
    hosts.push_back(place.host);
  }
  HostTable named = table_of_host_pattern(options.host_pattern, hosts);
  named.source = table.source;
  return named;
}

Machine with_link_settings(Machine machine, const Options& options) {
  if (options.wrap.empty() && options.bandwidths.empty()) return machine;
  NetworkSpec& spec = machine.spec;
  const int axes = machine.positions.dimensions;
  if (!options.wrap.empty()) {
    if (spec.kind != NetworkKind::kTorus) {
      reject("wrap: needs a torus, but the network is ", spec.name());
    }
    if (length(options.wrap) != axes) {
      reject("wrap: needs one value for each of the ", axes, " axes of ", spec.name());
    }
    if (std::ranges::count(options.wrap, true) < axes) spec.wrap = options.wrap;
  }
  if (!options.bandwidths.empty()) {
    if (length(options.bandwidths) != axes && options.bandwidths.size() != 1) {
      reject("bandwidth: has ", options.bandwidths.size(), " parts, but network ", spec.name(),
             " has ", axes, spec.is_lattice() ? " axes" : " levels of links");
    }
    spec.bandwidths = options.bandwidths;
    spec.bandwidths.resize(axes, options.bandwidths[0]);
  }
  machine.network = make_network(spec, axes);
  return machine;
}

namespace {

Machine load_allocation(const Options& options, int ranks) {
  const int per_node = std::max(options.ranks_per_node, 1);
  const auto slots_of = [&](std::int64_t nodes) {
    if (nodes * per_node > limits::kRanks) {
      reject(nodes, " nodes of ", per_node, " slots are past the limit of ", limits::kRanks,
             " slots");
    }
    return block_slots(static_cast<int>(nodes * per_node), per_node);
  };
  auto [hosts, listed_slots] = load_hosts(options.hosts);
  if (options.ranks_per_node > 0) listed_slots.clear();
  std::vector<std::string> notes;
  if (const auto table = stated_table(options, hosts, {}, notes)) {
    if (listed_slots.empty()) listed_slots = slots_of(length(table->places));
    return with_link_settings(make_machine(*table, options.network, std::move(listed_slots)),
                              options);
  }
  if (!options.host_pattern.empty()) reject("host-pattern: needs the hosts' names: set hosts");
  std::int64_t nodes = length(hosts);
  if (nodes == 0 && options.network && options.network->is_lattice()) {
    nodes = product(options.network->extents);
  }
  auto node_of_slot = !listed_slots.empty() ? std::move(listed_slots)
                      : nodes > 0           ? slots_of(nodes)
                                            : block_slots(ranks, per_node);
  const int count = std::ranges::max(node_of_slot) + 1;
  return with_link_settings(
      plain_machine(options, count, std::move(node_of_slot), std::move(hosts)), options);
}

}  // namespace

Machine load_offline_machine(const Options& options, int ranks) {
  Machine machine = load_allocation(options, ranks);
  add_node_levels(options, machine);
  return machine;
}

JobMachine load_job_machine(const Options& options, const std::vector<NodeReport>& nodes,
                            const std::vector<int>& node_of_slot) {
  JobMachine result = options.ranks_per_node > 0 ? emulate(options, length(node_of_slot))
                                                 : locate(options, nodes, node_of_slot);
  result.machine = with_link_settings(std::move(result.machine), options);
  if (options.ranks_per_node > 0) {
    add_node_levels(options, result.machine);
  } else if (!options.node_levels.empty()) {
    result.notes.emplace_back(
        "node-levels is not used: the levels of real nodes are read from hwloc");
  }
  return result;
}

void apply_measurement(const HostTable& measured, const Options& options, JobMachine& job) {
  if (job.lacks_topology) {
    job.machine = make_machine(measured, std::nullopt, job.machine.node_of_slot);
    job.source = measured.source;
    job.first_position = measured.places[0].labels;
    // The setting was checked against a flat network, so it has one value for all links.
    if (!options.bandwidths.empty())
      job.machine = with_link_settings(std::move(job.machine), options);
  }
  job.machine.prices = measured.timings.value().prices();
}

}  // namespace georank
