#pragma once

#include <sched.h>

#include <span>

#include "core/pattern/points.hpp"

namespace georank::shim {

cpu_set_t own_binding();

/// For each of a node's processes, the package, NUMA domain and L3 cache that hold all of its
/// processors, or -1. Empty if they are not bound to different ones, or hwloc is missing.
PointList<int> inner_groups_of(std::span<const cpu_set_t> bindings);

}  // namespace georank::shim
