#pragma once

#include "core/findings/cores.hpp"
#include "core/machine/machine.hpp"
#include "core/pattern/quantities.hpp"

namespace georank {

/// Looks for a few ranks that all others wait for.
std::optional<Finding> find_uneven_work(const QuantityTable& quantities, const CoreTally& cores,
                                        double run_seconds, const Machine& machine,
                                        const Mapping& mapping, const Environment& environment);

}  // namespace georank
