#pragma once

#include <string>
#include <vector>

#include "core/machine/host_table.hpp"

namespace georank::cli {

/// A line for each level of switches, axis, or separate torus or ring in the table, from the top.
std::vector<std::string> describe_levels(const HostTable& table,
                                         const std::optional<NetworkSpec>& network);

}  // namespace georank::cli
