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

/// The output of `iblinkinfo`, and of `opareport -o links`.
HostTable read_iblinkinfo(const TextFile& file);
HostTable read_opareport(const TextFile& file);

/// The output of `aws ec2 describe-instance-topology`. Hosts are named by their instances' ids.
HostTable read_aws_topology(const TextFile& file);

/// Azure's blocks with their nodes, as a table or as JSON.
HostTable read_azure_blocks(const TextFile& file);
HostTable read_azure_json(const TextFile& file);

/// Flux's graph of resources in the JSON Graph Format, alone or as a part of a resource set.
HostTable read_flux_graph(const TextFile& file);

/// Whether only that format has such a line.
bool is_ibnetdiscover_line(std::string_view line);
bool is_iblinkinfo_line(std::string_view line);
bool is_opareport_line(std::string_view line);
bool is_azure_header(std::string_view line);

}  // namespace georank
