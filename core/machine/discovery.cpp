#include "core/machine/discovery.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <set>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace georank {
namespace {

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// The parts of the address above the node. Slurm's name for a node need not be its host name; it
/// is believed if `names_are_distinct`, since an inherited address would show twice.
std::vector<std::string> slurm_labels(const NodeReport& node, bool names_are_distinct) {
  if (node.slurm_address.empty()) reject("host ", quote(node.host), " has none");
  const auto parts = split(node.slurm_address, ".");
  // The pattern tells how many parts there are, should the node's own name have dots.
  std::size_t above = parts.size() - 1;
  if (!node.slurm_pattern.empty()) {
    above = std::min(above, split(node.slurm_pattern, ".").size() - 1);
  }
  const bool is_own = short_host_name(parts[above]) == short_host_name(node.host) ||
                      (names_are_distinct && parts[above] == node.slurm_node);
  if (!is_own) {
    reject("host ", quote(node.host), " has ", quote(node.slurm_address),
           ", which is another node's");
  }
  std::vector<std::string> labels(parts.begin(), parts.begin() + static_cast<int>(above));
  std::erase(labels, "");
  if (length(labels) >= limits::kDimensions) {
    reject("host ", quote(node.host), " has too many switches");
  }
  return labels;
}

/// Turns `name:x:y:z` into coordinates if all nodes are in one torus. The address does not give the
/// torus's size, so it is taken as a mesh.
void read_torus_labels(HostTable& table) {
  HostTable mesh = table;
  NetworkSpec spec{NetworkKind::kMesh, {1, 1, 1}, {}};
  bool is_one_torus = true;
  for (int node = 0; node < length(table.places); ++node) {
    auto& labels = table.places[node].labels;
    const auto parts = labels.size() == 1 ? split(labels[0], ":") : std::vector<std::string_view>();
    if (parts.size() != 4) return;
    for (int axis = 0; axis < 3; ++axis) {
      const auto value = to_integer(parts[axis + 1]).value_or(-1);
      if (value < 0 || value >= 400) return;
      spec.extents[axis] = std::max(spec.extents[axis], static_cast<int>(value) + 1);
    }
    mesh.places[node].labels.assign(parts.begin() + 1, parts.end());
    labels[0].resize(parts[0].size());
    is_one_torus = is_one_torus && labels == table.places[0].labels;
  }
  mesh.network = spec;
  if (is_one_torus) table = std::move(mesh);
}

HostTable from_slurm(const std::vector<NodeReport>& nodes) {
  std::set<std::string_view> names;
  for (const NodeReport& node : nodes) names.insert(node.slurm_node);
  HostTable table{"SLURM_TOPOLOGY_ADDR", NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  for (const NodeReport& node : nodes) {
    table.places.push_back({node.host, slurm_labels(node, names.size() == nodes.size()), 0});
  }
  read_torus_labels(table);
  return table;
}

/// The low 20 bits of the address are 9 of group, 5 of switch and 6 of port.
HostTable from_slingshot(const std::vector<NodeReport>& nodes) {
  HostTable table{"the Slingshot address", NetworkSpec{NetworkKind::kDragonfly, {}, {}}, {}};
  for (const NodeReport& node : nodes) {
    std::string digits = node.slingshot_address;
    std::erase(digits, ':');
    std::uint64_t address = 0;
    const char* const end = digits.data() + digits.size();
    if (digits.size() != 12 || std::from_chars(digits.data(), end, address, 16).ptr != end) {
      reject("host ", quote(node.host), " has ", quote(node.slingshot_address));
    }
    table.places.push_back(
        {node.host,
         {concat("group", (address >> 11) & 0x1ff), concat("switch", (address >> 6) & 0x1f)},
         0});
  }
  return table;
}

}  // namespace

NodeReport NodeReport::of_this_node() {
  std::array<char, limits::kNameLength + 1> host{};
  gethostname(host.data(), host.size() - 1);
  NodeReport report{host.data(),
                    variable("SLURM_TOPOLOGY_ADDR"),
                    variable("SLURM_TOPOLOGY_ADDR_PATTERN"),
                    variable("SLURMD_NODENAME"),
                    {}};
  std::ifstream("/sys/class/net/hsn0/address") >> report.slingshot_address;
  return report;
}

Discovery discover(const std::vector<NodeReport>& nodes) {
  Discovery result{{"the node boundary", NetworkSpec{}, {}}, {}};
  const auto attempt = [&](const char* name, const auto& is_offered, const auto& read) {
    if (std::ranges::none_of(nodes, is_offered)) return false;
    try {
      result.table = read(nodes);
      return true;
    } catch (const InputError& error) {
      result.notes.push_back(concat(name, " is not used: ", error.what()));
      return false;
    }
  };
  // Without a topology plugin, Slurm's address is the node's name alone.
  const auto has_switches = [](const NodeReport& node) {
    return node.slurm_address.find('.') != std::string::npos && node.slurm_pattern != "node";
  };
  const auto has_slingshot = [](const NodeReport& node) { return !node.slingshot_address.empty(); };
  if (!attempt("SLURM_TOPOLOGY_ADDR", has_switches, from_slurm) &&
      !attempt("the Slingshot address", has_slingshot, from_slingshot)) {
    for (const NodeReport& node : nodes) result.table.places.push_back({node.host, {}, 0});
  }
  return result;
}

}  // namespace georank
