#include "core/slots/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"

namespace georank {
namespace {

struct GroupLimit {
  std::int64_t bytes;
  std::string usage_file;
};

/// Those of the process's control groups, and of the groups above them.
std::vector<GroupLimit> group_limits(const std::string& root) {
  std::vector<GroupLimit> limits;
  const auto add = [&](const char* mount, std::string_view path, const char* limit_file,
                       const char* usage_file) {
    for (bool is_top = false; !is_top; path = path.substr(0, path.rfind('/'))) {
      is_top = path.find('/') == std::string_view::npos;
      const std::string folder = concat(root, mount, path, '/');
      if (const auto bytes = read_kernel_number(folder + limit_file)) {
        limits.push_back({*bytes, folder + usage_file});
      }
    }
  };
  const std::string groups = read_kernel_file(root + "/proc/self/cgroup");
  for (const std::string_view line : words(groups, "\n")) {
    constexpr std::string_view kVersion2 = "0::";
    constexpr std::string_view kVersion1 = ":memory:";
    if (line.starts_with(kVersion2)) {
      add("/sys/fs/cgroup", line.substr(kVersion2.size()), "memory.max", "memory.current");
    } else if (const std::size_t at = line.find(kVersion1); at != std::string_view::npos) {
      add("/sys/fs/cgroup/memory", line.substr(at + kVersion1.size()), "memory.limit_in_bytes",
          "memory.usage_in_bytes");
    }
  }
  return limits;
}

std::int64_t megabytes_in(const char* variable) {
  const char* const text = std::getenv(variable);
  return to_integer(text != nullptr ? text : "").value_or(0);
}

}  // namespace

std::int64_t spare_memory_bytes(const std::string& root) {
  std::int64_t spare =
      1024 * read_kernel_number(root + "/proc/meminfo", "MemAvailable:").value_or(0);
  for (const auto& [bytes, usage_file] : group_limits(root)) {
    spare = std::min(spare, bytes - read_kernel_number(usage_file).value_or(0));
  }
  return std::max<std::int64_t>(spare, 0);
}

MemoryGrant MemoryGrant::of_this_process(std::int64_t node_megabytes, const std::string& root) {
  const std::int64_t of_cpu = megabytes_in("SLURM_MEM_PER_CPU");
  const std::int64_t of_gpu = megabytes_in("SLURM_MEM_PER_GPU");
  MemoryGrant grant{concat(of_cpu, ' ', of_gpu), node_megabytes};
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA, RLIMIT_STACK}) {
    rlimit limit{};
    getrlimit(resource, &limit);
    grant.own_limits += concat(' ', limit.rlim_cur);
  }
  // The node's share then follows its cores or its GPUs, which are compared by themselves.
  if (of_cpu > 0 || of_gpu > 0) return grant;
  std::int64_t& shared = grant.shared_megabytes;
  if (const auto of_node = megabytes_in("SLURM_MEM_PER_NODE"); of_node > 0) {
    shared = std::min(shared, of_node);
  }
  // Linux ignores this limit, but Slurm sets it to the step's memory on the node.
  if (rlimit resident{}; getrlimit(RLIMIT_RSS, &resident) == 0) {
    shared = std::min(shared, static_cast<std::int64_t>(resident.rlim_cur >> 20));
  }
  for (const GroupLimit& limit : group_limits(root)) shared = std::min(shared, limit.bytes >> 20);
  return grant;
}

}  // namespace georank
