#pragma once

#include "core/probe/probe.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim {

/// Collective, on two nodes or more. The first rank of each node measures, and slot 0 leads them
/// and gets the result.
std::optional<Probe> probe_network(const Collective& slots, const Machine& machine);

}  // namespace georank::shim
