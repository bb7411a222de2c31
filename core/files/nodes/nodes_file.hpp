#pragma once

#include "core/files/text_file.hpp"
#include "core/machine/host_table.hpp"

namespace georank {

/// Reads any of the formats below, told apart by content.
HostTable read_nodes(const TextFile& file);

HostTable read_nodes_csv(const TextFile& file);

/// topology.conf, or the output of `scontrol show topology`.
HostTable read_slurm_conf(const TextFile& file);

/// The cluster's default topology in topology.yaml, or else the first. A flat one lists no hosts.
HostTable read_slurm_yaml(const TextFile& file);

}  // namespace georank
