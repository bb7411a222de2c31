#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/machine/machine.hpp"
#include "core/machine/timings.hpp"

namespace georank {

struct HostPlace {
  std::string host;
  /// Coordinates as text, or switch names from the top down.
  std::vector<std::string> labels;
  /// The line of the file that says so, or 0.
  int line = 0;
};

/// Where hosts are, as a file or the hosts themselves tell it.
struct HostTable {
  /// For messages: the file's name, or the way of discovery.
  std::string source;
  /// The network, if the source says.
  std::optional<NetworkSpec> network;
  std::vector<HostPlace> places;
  /// Separate toruses or rings, by name. If there are any, a host's labels are the name of its own
  /// and then its coordinates there.
  std::map<std::string, NetworkSpec> lattices = {};
  /// The names of the labels, if the source has them.
  std::vector<std::string> level_names = {};
  /// What was passed over in the source, and why.
  std::vector<std::string> notes = {};
  /// Set if the source is a probe.
  std::optional<Timings> timings = std::nullopt;
  /// Where any host is that has no place of its own. Empty if such a host is an error.
  std::vector<std::string> labels_of_others = {};

  /// The table of just these hosts, in this order. Names match in any letter case, and a short
  /// name matches a fully qualified one. `aliases`, if given, holds for each host the scheduler's
  /// name for it, or an empty string.
  [[nodiscard]] HostTable select(const std::vector<std::string>& hosts,
                                 const std::vector<std::string>& aliases = {}) const;

  /// The table without `lattices`. Hosts that all lie in one get their coordinates there, unless
  /// `wanted` is a network of switches. Otherwise each torus or ring counts as one switch.
  [[nodiscard]] HostTable resolved(const std::optional<NetworkSpec>& wanted) const;
};

/// The machine whose node i is the table's host i. `network` overrides the table's own.
Machine make_machine(const HostTable& table, const std::optional<NetworkSpec>& network,
                     std::vector<int> node_of_slot);

/// The machine whose nodes have no recorded place: a flat network, or the first routers of a torus
/// or mesh with its last axis fastest.
Machine make_plain_machine(const NetworkSpec& network, int nodes, std::vector<int> node_of_slot);

/// The part of a host name before its domain, in lower case.
std::string short_host_name(std::string_view host);

}  // namespace georank
