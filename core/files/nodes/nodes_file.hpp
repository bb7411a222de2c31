#pragma once

#include "core/io/text_file.hpp"
#include "core/machine/host_table.hpp"

namespace georank {

/// Reads any of the formats below, told apart by content. `network` and `topology` are the
/// settings of those names, if they are given.
HostTable read_nodes(const TextFile& file, const std::optional<NetworkSpec>& network = {},
                     std::string_view topology = "");

/// A table with a row for each host. `network` tells whether to look for coordinates or switches.
HostTable read_nodes_csv(const TextFile& file, const std::optional<NetworkSpec>& network);

/// topology.conf, or the output of `scontrol show topology`.
HostTable read_slurm_conf(const TextFile& file);

/// topology.yaml, or the output of `scontrol show topoconf`. Without a `name`, reads the cluster's
/// default topology, or else the first. A flat one lists no hosts.
HostTable read_slurm_yaml(const TextFile& file, std::string_view name);

/// The output of `ibnetdiscover`, also with `--ports` or `--grouping`.
HostTable read_ibnetdiscover(const TextFile& file);

/// Whether only ibnetdiscover would write this line.
bool is_ibnetdiscover_line(std::string_view line);

}  // namespace georank
