#include "core/slots/memory.hpp"

#include <algorithm>
#include <fstream>

#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

/// Lowers `spare` to the room in the control group `path` under `mount`, and in those above it.
void apply_limits(const std::string& mount, std::string path, const char* limit_file,
                  const char* usage_file, std::int64_t& spare) {
  while (true) {
    if (const auto limit = read_kernel_number(concat(mount, path, '/', limit_file))) {
      spare = std::min(
          spare, *limit - read_kernel_number(concat(mount, path, '/', usage_file)).value_or(0));
    }
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos) return;
    path.resize(slash);
  }
}

}  // namespace

std::int64_t spare_memory_bytes(const std::string& root) {
  std::int64_t spare =
      1024 * read_kernel_number(root + "/proc/meminfo", "MemAvailable:").value_or(0);
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    constexpr std::string_view kVersion2 = "0::";
    constexpr std::string_view kVersion1 = ":memory:";
    if (line.starts_with(kVersion2)) {
      apply_limits(root + "/sys/fs/cgroup", line.substr(kVersion2.size()), "memory.max",
                   "memory.current", spare);
    } else if (const std::size_t at = line.find(kVersion1); at != std::string::npos) {
      apply_limits(root + "/sys/fs/cgroup/memory", line.substr(at + kVersion1.size()),
                   "memory.limit_in_bytes", "memory.usage_in_bytes", spare);
    }
  }
  return std::max<std::int64_t>(spare, 0);
}

}  // namespace georank
