#pragma once

#include <cstdint>
#include <string>

namespace georank {

/// The bytes that this process's node can still give it: the least of what the kernel calls
/// available and of the room under each memory limit of its control groups, which batch systems
/// set. Returns 0 if the kernel does not tell. `root` is where /proc and /sys are found.
std::int64_t spare_memory_bytes(const std::string& root = "");

/// The memory that Slurm, control groups and resource limits allow a slot.
struct MemoryGrant {
  /// The limits that hold for each process or each core, as a text to compare.
  std::string own_limits;
  /// What the slot shares with others on its node.
  std::int64_t shared_megabytes = 0;

  static MemoryGrant of_this_process(std::int64_t node_megabytes, const std::string& root = "");
};

}  // namespace georank
