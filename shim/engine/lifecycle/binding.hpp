#pragma once

#include <sched.h>

#include <span>

#include "core/findings/cores.hpp"
#include "core/pattern/points.hpp"

namespace georank::shim {

cpu_set_t own_binding();
CpuSet as_cpu_set(const cpu_set_t& binding);

/// The processors of each of this node's NUMA domains. Empty if it has only one, or hwloc is
/// missing.
std::vector<CpuSet> numa_domains();

/// For each of a node's processes, the package, NUMA domain and L3 cache that hold all of its
/// processors, or -1. Empty if they are not bound to different ones, or hwloc is missing.
PointList<int> inner_groups_of(std::span<const cpu_set_t> bindings);

}  // namespace georank::shim
