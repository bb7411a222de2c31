#pragma once

#include <string>

namespace georank {

/// The first bytes of one of the kernel's files, as they are. Empty if it cannot be read.
std::string read_kernel_file(const std::string& path, std::size_t most_bytes = 1 << 24);

}  // namespace georank
