#pragma once

#include <string>
#include <vector>

#include "core/machine/host_table.hpp"

namespace georank {

/// What a node can tell of its own place without touching the network.
struct NodeReport {
  std::string host;
  /// SLURM_TOPOLOGY_ADDR, SLURM_TOPOLOGY_ADDR_PATTERN and SLURMD_NODENAME.
  std::string slurm_address;
  std::string slurm_pattern;
  std::string slurm_node;
  /// The hardware address of the first Slingshot interface.
  std::string slingshot_address;
  /// A Cray EX node's place, from /etc/cray/xname.
  std::string xname = {};

  static NodeReport of_this_node();
};

std::string own_host_name();

struct Discovery {
  HostTable table;
  /// Why a source that seemed to be there was not used.
  std::vector<std::string> notes;
};

/// Takes the first source that every node has: Slurm's address, Slingshot's, Cray's xname, or else
/// just the node boundary.
Discovery discover(const std::vector<NodeReport>& nodes);

}  // namespace georank
