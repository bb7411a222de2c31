#pragma once

#include <string>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"

namespace georank {

/// A line on what the constraint cost, given the mappings with it and without it.
std::string describe_gpu_cost(const Pattern& pattern, const Machine& machine, int gpus,
                              const Mapping& constrained, const Mapping& unconstrained);

}  // namespace georank
