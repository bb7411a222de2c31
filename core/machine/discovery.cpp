#include "core/machine/discovery.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <fstream>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/machine/slurm_address.hpp"

namespace georank {
namespace {

std::string variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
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

/// In x1000c2s3b0n1, x1000 is the cabinet and c2 the chassis.
HostTable from_xnames(const std::vector<NodeReport>& nodes) {
  HostTable table{"/etc/cray/xname", NetworkSpec{NetworkKind::kTree, {}, {}}, {}};
  for (const NodeReport& node : nodes) {
    const std::string xname = lowercase(node.xname);
    const auto numbers = words(xname, "xcsbn");
    if (join(words(xname, "0123456789"), " ") != "x c s b n" || numbers.size() != 5) {
      reject("host ", quote(node.host), " has ", xname.empty() ? "none" : quote(node.xname));
    }
    table.places.push_back({node.host, {concat('x', numbers[0]), concat('c', numbers[1])}, 0});
  }
  return table;
}

}  // namespace

std::string own_host_name() {
  std::array<char, limits::kNameLength + 1> host{};
  gethostname(host.data(), host.size() - 1);
  return host.data();
}

NodeReport NodeReport::of_this_node() {
  NodeReport report{own_host_name(),
                    variable("SLURM_TOPOLOGY_ADDR"),
                    variable("SLURM_TOPOLOGY_ADDR_PATTERN"),
                    variable("SLURMD_NODENAME"),
                    {}};
  std::ifstream("/sys/class/net/hsn0/address") >> report.slingshot_address;
  std::ifstream("/etc/cray/xname") >> report.xname;
  return report;
}

Discovery discover(const std::vector<NodeReport>& nodes) {
  Discovery result{{"the node boundary", NetworkSpec{}, {}}, {}};
  const auto attempt = [&](const char* name, const auto& is_offered, const auto& read) {
    if (std::ranges::none_of(nodes, is_offered)) return false;
    try {
      result.table = read(nodes);
      result.notes.insert(result.notes.end(), result.table.notes.begin(), result.table.notes.end());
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
  const auto has_xname = [](const NodeReport& node) { return !node.xname.empty(); };
  if (!attempt("SLURM_TOPOLOGY_ADDR", has_switches, table_of_slurm_addresses) &&
      !attempt("the Slingshot address", has_slingshot, from_slingshot) &&
      !attempt("/etc/cray/xname", has_xname, from_xnames)) {
    for (const NodeReport& node : nodes) result.table.places.push_back({node.host, {}, 0});
  }
  return result;
}

}  // namespace georank
