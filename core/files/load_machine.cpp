#include <algorithm>
#include <set>

#include "core/files/hostlist.hpp"
#include "core/files/load.hpp"
#include "core/files/nodes/nodes_file.hpp"

namespace georank {
namespace {

std::vector<std::string> listed_hosts(const Options& options) {
  auto hosts = with_origin("hosts", [&] { return expand_hostlist(options.hosts); });
  std::set<std::string> seen;
  for (const std::string& host : hosts) {
    if (!seen.insert(lowercase(host)).second) reject("hosts: ", quote(host), " is listed twice");
  }
  return hosts;
}

/// The `nodes` file. One that says "flat" lists no hosts, and is as good as none.
std::optional<HostTable> read_table(const Options& options) {
  if (options.nodes.empty()) return std::nullopt;
  HostTable table = read_nodes(TextFile::read(options.nodes));
  return table.places.empty() ? std::nullopt : std::optional(std::move(table));
}

Machine plain_machine(const Options& options, int nodes, std::vector<int> node_of_slot,
                      std::vector<std::string> hosts) {
  Machine machine =
      make_plain_machine(options.network.value_or(NetworkSpec{}), nodes, std::move(node_of_slot));
  machine.hosts = std::move(hosts);
  return machine;
}

JobMachine emulate(const Options& options, int slots) {
  auto node_of_slot = block_slots(slots, options.ranks_per_node);
  const int nodes = node_of_slot.back() + 1;
  const std::string source = concat("emulated nodes of ", options.ranks_per_node, " ranks");
  auto table = read_table(options);
  if (!table) return {plain_machine(options, nodes, std::move(node_of_slot), {}), source, {}};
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
  if (const auto table = read_table(options)) {
    return {make_machine(table->select(hosts), options.network, node_of_slot), options.nodes, {}};
  }
  Discovery found = discover(nodes);
  const bool has_places = found.table.network->kind != NetworkKind::kFlat;
  if (options.network &&
      (!has_places || options.network->is_lattice() != found.table.network->is_lattice())) {
    return {plain_machine(options, length(nodes), node_of_slot, hosts), "the network setting",
            found.notes};
  }
  return {make_machine(found.table, options.network, node_of_slot), found.table.source,
          found.notes};
}

}  // namespace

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

Machine load_offline_machine(const Options& options, int ranks) {
  const int per_node = std::max(options.ranks_per_node, 1);
  const auto slots_of = [&](std::int64_t nodes) {
    if (nodes * per_node > limits::kRanks) {
      reject(nodes, " nodes of ", per_node, " slots are past the limit of ", limits::kRanks,
             " slots");
    }
    return block_slots(static_cast<int>(nodes * per_node), per_node);
  };
  auto hosts = listed_hosts(options);
  if (auto table = read_table(options)) {
    if (!hosts.empty()) table = table->select(hosts);
    return with_link_settings(make_machine(*table, options.network, slots_of(length(table->places))),
                           options);
  }
  std::int64_t nodes = length(hosts);
  if (nodes == 0 && options.network && options.network->is_lattice()) {
    nodes = product(options.network->extents);
  }
  auto node_of_slot = nodes > 0 ? slots_of(nodes) : block_slots(ranks, per_node);
  const int count = node_of_slot.back() + 1;
  return with_link_settings(plain_machine(options, count, std::move(node_of_slot), std::move(hosts)),
                         options);
}

JobMachine load_job_machine(const Options& options, const std::vector<NodeReport>& nodes,
                            const std::vector<int>& node_of_slot) {
  JobMachine result = options.ranks_per_node > 0 ? emulate(options, length(node_of_slot))
                                                 : locate(options, nodes, node_of_slot);
  result.machine = with_link_settings(std::move(result.machine), options);
  return result;
}

}  // namespace georank
