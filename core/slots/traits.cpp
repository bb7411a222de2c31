#include "core/slots/traits.hpp"

#include <sched.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/base/names.hpp"
#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"
#include "core/machine/visible_gpus.hpp"
#include "core/slots/memory.hpp"

namespace georank {
namespace {

/// The kernel's numbers for NFS, Lustre, GPFS, BeeGFS, Ceph, PanFS, WekaFS, OrangeFS, AFS and two
/// versions of SMB. Any other file system is taken to be the node's own.
constexpr std::array<std::uint32_t, 11> kFileServers{0x6969,     0x0bd00bd0, 0x47504653, 0x19830326,
                                                     0x00c36400, 0xaad7aaea, 0x18031977, 0x20030528,
                                                     0x5346414f, 0xff534d42, 0xfe534d42};

std::uint32_t short_hash(std::string_view text) {
  const std::uint64_t hash = stable_hash(text);
  return static_cast<std::uint32_t>(hash ^ hash >> 32);
}

void look_at_folder(SlotTraits& traits) {
  std::error_code ignored;
  traits.folder = short_hash(std::filesystem::current_path(ignored).native());
  struct stat folder {};
  struct statfs system {};
  if (stat(".", &folder) == 0) traits.inode = folder.st_ino;
  if (statfs(".", &system) == 0 &&
      std::ranges::count(kFileServers, static_cast<std::uint32_t>(system.f_type)) > 0) {
    return;
  }
  // Nodes that boot from one image have the same inodes and devices.
  traits.disk =
      short_hash(concat(read_kernel_file("/proc/sys/kernel/random/boot_id"), folder.st_dev)) | 1;
}

void look_at_node(SlotTraits& traits) {
  // The whole file would ask every processor for its speed.
  const std::string start = read_kernel_file("/proc/cpuinfo", 1000);
  std::string model = concat(get_nprocs());
  for (const std::string_view line : split(start, "\n")) {
    if (line.empty()) break;
    if (line.starts_with("model name") || line.starts_with("CPU part") || line.starts_with("cpu\t"))
      model += line;
  }
  traits.processor = short_hash(model);
  struct sysinfo system {};
  if (sysinfo(&system) == 0)
    traits.node_megabytes = static_cast<std::uint32_t>(system.totalram * system.mem_unit >> 20);
  const auto grant = MemoryGrant::of_this_process(traits.node_megabytes);
  traits.memory_limits = short_hash(grant.own_limits);
  traits.granted_megabytes = static_cast<std::uint32_t>(grant.shared_megabytes);
}

std::uint32_t look_at_input() {
  struct stat input {};
  struct stat nothing {};
  if (fstat(STDIN_FILENO, &input) != 0 ||
      (stat("/dev/null", &nothing) == 0 && S_ISCHR(input.st_mode) &&
       input.st_rdev == nothing.st_rdev)) {
    return 0;
  }
  // Nothing tells what will come through a pipe.
  return S_ISREG(input.st_mode) ? short_hash(concat(input.st_ino, ' ', input.st_size)) | 2 : 1;
}

void look_at_cores(SlotTraits& traits) {
  // The call fails if the set is smaller than the kernel's, which has at most 8,192 cores.
  std::array<cpu_set_t, 8192 / CPU_SETSIZE> cores{};
  if (sched_getaffinity(0, sizeof cores, cores.data()) != 0) return;
  traits.cores = CPU_COUNT_S(sizeof cores, cores.data());
  traits.binding = short_hash({reinterpret_cast<const char*>(cores.data()), sizeof cores});
}

}  // namespace

SlotTraits SlotTraits::of_this_process(int program_number) {
  namespace fs = std::filesystem;
  constexpr const char* kExecutable = "/proc/self/exe";
  std::error_code ignored;
  SlotTraits traits;
  traits.program = short_hash(concat(program_number, ' ', fs::file_size(kExecutable, ignored), ' ',
                                     fs::read_symlink(kExecutable, ignored).native()));
  traits.arguments = short_hash(read_kernel_file("/proc/self/cmdline"));
  traits.gpus = static_cast<std::int16_t>(count_visible_gpus());
  traits.input = look_at_input();
  look_at_folder(traits);
  look_at_node(traits);
  look_at_cores(traits);
  return traits;
}

}  // namespace georank
