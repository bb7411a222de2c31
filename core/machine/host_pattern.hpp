#pragma once

#include <string>
#include <vector>

#include "core/machine/host_table.hpp"

namespace georank {

/// Throws InputError unless `pattern` is a regular expression with at least one group.
void check_host_pattern(const std::string& pattern);

/// The tree in which the pattern's groups, matched in any letter case, are each host's switches
/// from the top down. `aliases` are as in HostTable::select(), and serve where a host's own name
/// does not match. Throws InputError, naming the host, if neither does.
HostTable table_of_host_pattern(const std::string& pattern, const std::vector<std::string>& hosts,
                                const std::vector<std::string>& aliases = {});

}  // namespace georank
