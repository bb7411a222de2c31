#pragma once

#include "core/files/nodes/nodes_file.hpp"
#include "core/io/hostlist.hpp"
#include "core/settings/values.hpp"
#include "tests/core/support.hpp"

namespace georank::test {

/// The hops from the table's first host to each of the others.
inline std::vector<int> hops_from_first(const HostTable& table,
                                        const std::optional<NetworkSpec>& network = {}) {
  const Machine machine = make_machine(table, network, sequence(length(table.places)));
  std::vector<int> hops;
  for (int node = 1; node < machine.node_count(); ++node) {
    hops.push_back(machine.node_hops(0, node));
  }
  return hops;
}

/// The same for some hosts of a nodes file, with the settings `network` and `topology`.
inline std::vector<int> hops_in(const std::string& text, std::string_view hosts,
                                std::string_view network = "", std::string_view topology = "") {
  const auto spec = network.empty() ? std::nullopt : std::optional(values::network(network));
  return hops_from_first(read_nodes(file_of(text), spec, topology).select(expand_hostlist(hosts)),
                         spec);
}

}  // namespace georank::test
