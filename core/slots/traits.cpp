#include "core/slots/traits.hpp"

#include <sched.h>
#include <sys/stat.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include <array>
#include <filesystem>

#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"
#include "core/machine/visible_gpus.hpp"
#include "core/slots/memory.hpp"

namespace georank {
namespace {

constexpr const char* kExecutable = "/proc/self/exe";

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
  std::error_code ignored;
  SlotTraits traits;
  traits.program = short_hash(concat(program_number, ' ', fs::file_size(kExecutable, ignored)));
  const std::string command = read_kernel_file("/proc/self/cmdline");
  const auto all_words = split(command, std::string_view("\0", 1));
  traits.name =
      short_hash(concat(all_words[0], ' ', fs::read_symlink(kExecutable, ignored).native()));
  traits.arguments = short_hash(std::string_view(command).substr(all_words[0].size()));
  traits.folder = short_hash(fs::current_path(ignored).native());
  traits.at_folder = Place::of_working_folder();
  traits.at_arguments = Place::of_arguments(std::span(all_words).subspan(1));
  traits.gpus = static_cast<std::int16_t>(count_visible_gpus());
  traits.input = look_at_input();
  look_at_node(traits);
  look_at_cores(traits);
  return traits;
}

void SlotTraits::read_program() {
  program = short_hash(concat(program, ' ', hash_of_contents(kExecutable)));
}

}  // namespace georank
