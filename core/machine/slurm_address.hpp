#pragma once

#include <vector>

#include "core/machine/discovery.hpp"

namespace georank {

/// Each node's SLURMD_NODENAME, or an empty string where two nodes have the same one: mpirun may
/// hand a node the variables of another.
std::vector<std::string> own_slurm_names(const std::vector<NodeReport>& nodes);

/// The nodes' places by SLURM_TOPOLOGY_ADDR. Throws InputError if a node has none, or another's.
HostTable table_of_slurm_addresses(const std::vector<NodeReport>& nodes);

}  // namespace georank
