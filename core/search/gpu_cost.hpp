#pragma once

#include <string>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/search/method.hpp"

namespace georank {

/// Whether `gpus_per_node` can cost this search anything on the network.
bool has_gpu_constraint(const Method& method, const Machine& machine);

Method without_gpu_constraint(Method method);

/// A line on what the constraint cost, given the mappings with it and without it.
std::string describe_gpu_cost(const Pattern& pattern, const Machine& machine, int gpus,
                              const Mapping& constrained, const Mapping& unconstrained);

}  // namespace georank
