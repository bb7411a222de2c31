#include "shim/engine/lifecycle/binding.hpp"

#include <hwloc.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/io/kernel_file.hpp"
#include "core/io/shared_library.hpp"
#include "core/machine/machine.hpp"

namespace georank::shim {
namespace {

using Layout = std::array<std::vector<CpuSet>, kLevelsInNode.size()>;
constexpr std::array kTypes{HWLOC_OBJ_PACKAGE, HWLOC_OBJ_NUMANODE, HWLOC_OBJ_L3CACHE};
static_assert(kTypes.size() == kLevelsInNode.size());

/// The processors of each object of one type.
std::vector<CpuSet> processors_of(const SharedLibrary& hwloc, hwloc_topology_t topology,
                                  hwloc_obj_type_t type) {
  const auto is_set = GEORANK_FIND(hwloc, hwloc_bitmap_isset);
  const auto object_at = GEORANK_FIND(hwloc, hwloc_get_obj_by_depth);
  const int depth = GEORANK_FIND(hwloc, hwloc_get_type_depth)(topology, type);
  std::vector<CpuSet> sets;
  while (const hwloc_obj* const object = object_at(topology, depth, sets.size())) {
    CpuSet& set = sets.emplace_back();
    for (unsigned cpu = 0; cpu < set.size(); ++cpu) set[cpu] = is_set(object->cpuset, cpu) != 0;
  }
  return sets;
}

Layout ask_hwloc() try {
  const SharedLibrary hwloc("libhwloc.so.15");
  hwloc_topology_t topology = nullptr;
  if (GEORANK_FIND(hwloc, hwloc_topology_init)(&topology) != 0) return {};
  const std::unique_ptr<hwloc_topology, void (*)(hwloc_topology_t)> owner(
      topology, GEORANK_FIND(hwloc, hwloc_topology_destroy));
  GEORANK_FIND(hwloc, hwloc_topology_set_flags)(topology, HWLOC_TOPOLOGY_FLAG_INCLUDE_DISALLOWED);
  // This component would bind the calling thread to each processor in turn.
  GEORANK_FIND(hwloc, hwloc_topology_set_components)
  (topology, HWLOC_TOPOLOGY_COMPONENTS_FLAG_BLACKLIST, "x86");
  if (GEORANK_FIND(hwloc, hwloc_topology_load)(topology) != 0) return {};
  Layout layout;
  std::ranges::transform(kTypes, layout.begin(),
                         [&](auto type) { return processors_of(hwloc, topology, type); });
  return layout;
} catch (const std::exception& error) {
  log::debug(concat("the inside of this node is not known: ", error.what()));
  return {};
}

/// Never destroyed, since MPI_Finalize may run from an exit handler.
const Layout& own_layout() {
  static const auto* const kLayout = new Layout(ask_hwloc());
  return *kLayout;
}

}  // namespace

cpu_set_t own_binding() {
  cpu_set_t binding{};
  sched_getaffinity(0, sizeof binding, &binding);
  return binding;
}

PointList<int> inner_groups_of(std::span<const cpu_set_t> bindings) {
  const auto is_like_first = [&](const cpu_set_t& binding) {
    return CPU_EQUAL(&binding, bindings.data());
  };
  if (std::ranges::all_of(bindings, is_like_first)) return {};
  PointList<int> groups(length(bindings), length(kLevelsInNode));
  for (int process = 0; process < groups.size(); ++process) {
    const CpuSet cpus = as_cpu_set(bindings[process]);
    for (int level = 0; level < length(kLevelsInNode); ++level) {
      const auto& objects = own_layout()[level];
      const auto holder = std::ranges::find_if(
          objects, [&](const CpuSet& object) { return (cpus & ~object).none(); });
      groups[process][level] =
          holder == objects.end() ? -1 : static_cast<int>(holder - objects.begin());
    }
  }
  for (int process = 1; process < groups.size(); ++process) {
    if (!std::ranges::equal(groups[process], groups[0])) return groups;
  }
  return {};
}

CpuSet as_cpu_set(const cpu_set_t& binding) {
  CpuSet cpus;
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) cpus[cpu] = CPU_ISSET(cpu, &binding);
  return cpus;
}

std::vector<CpuSet> numa_domains() {
  // Asking hwloc takes tens of milliseconds, and is needless unless it would find a second domain.
  const bool is_told =
      std::ranges::any_of(std::array{"HWLOC_SYNTHETIC", "HWLOC_XMLFILE", "HWLOC_FSROOT"},
                          [](const char* name) { return std::getenv(name) != nullptr; });
  if (!is_told &&
      read_kernel_file("/sys/devices/system/node/online").find_first_of(",-") == std::string::npos)
    return {};
  return own_layout()[std::ranges::find(kTypes, HWLOC_OBJ_NUMANODE) - kTypes.begin()];
}

}  // namespace georank::shim
