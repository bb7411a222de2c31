#pragma once

#include <cstdint>
#include <string>

namespace georank {

/// The bytes that this process's node can still give it: the least of what the kernel calls
/// available and of the room under each memory limit of its control groups, which batch systems
/// set. Returns 0 if the kernel does not tell. `root` is where /proc and /sys are found.
std::int64_t spare_memory_bytes(const std::string& root = "");

}  // namespace georank
