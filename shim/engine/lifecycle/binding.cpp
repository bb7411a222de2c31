#include "shim/engine/lifecycle/binding.hpp"

#include <hwloc.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/io/shared_library.hpp"
#include "core/machine/machine.hpp"

namespace georank::shim {
namespace {

/// The processors of each object of one type.
std::vector<cpu_set_t> processors_of(const SharedLibrary& hwloc, hwloc_topology_t topology,
                                     hwloc_obj_type_t type) {
  const auto is_set = GEORANK_FIND(hwloc, hwloc_bitmap_isset);
  const auto object_at = GEORANK_FIND(hwloc, hwloc_get_obj_by_depth);
  const int depth = GEORANK_FIND(hwloc, hwloc_get_type_depth)(topology, type);
  std::vector<cpu_set_t> sets;
  while (const hwloc_obj* const object = object_at(topology, depth, sets.size())) {
    cpu_set_t& set = sets.emplace_back();
    for (unsigned cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
      if (is_set(object->cpuset, cpu) != 0) CPU_SET(cpu, &set);
    }
  }
  return sets;
}

PointList<int> ask_hwloc(std::span<const cpu_set_t> bindings) {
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

  constexpr std::array kTypes{HWLOC_OBJ_PACKAGE, HWLOC_OBJ_NUMANODE, HWLOC_OBJ_L3CACHE};
  static_assert(kTypes.size() == kLevelsInNode.size());
  PointList<int> groups(length(bindings), length(kLevelsInNode));
  for (int level = 0; level < length(kLevelsInNode); ++level) {
    const auto objects = processors_of(hwloc, topology, kTypes[level]);
    for (int process = 0; process < groups.size(); ++process) {
      const auto holder = std::ranges::find_if(objects, [&](const cpu_set_t& object) {
        cpu_set_t common;
        CPU_AND(&common, &object, &bindings[process]);
        return CPU_EQUAL(&common, &bindings[process]);
      });
      groups[process][level] =
          holder == objects.end() ? -1 : static_cast<int>(holder - objects.begin());
    }
  }
  for (int process = 1; process < groups.size(); ++process) {
    if (!std::ranges::equal(groups[process], groups[0])) return groups;
  }
  return {};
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
  try {
    return ask_hwloc(bindings);
  } catch (const std::exception& error) {
    log::debug(concat("the inside of this node is not known: ", error.what()));
    return {};
  }
}

}  // namespace georank::shim
