#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/limits.hpp"

namespace georank {

/// Expands a Slurm hostlist such as `n[01-03,7],rack[1-2]gpu[0-3]`. Throws InputError if it is
/// malformed, or, before expanding anything, if it has more than `most` names.
std::vector<std::string> expand_hostlist(std::string_view text, int most = limits::kHosts);

}  // namespace georank
