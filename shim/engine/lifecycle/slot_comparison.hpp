#pragma once

#include "core/run/survey.hpp"
#include "core/settings/options.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim {

/// Collective. `own` has all of this slot's traits but its variables. Only hashes of their values
/// leave the process.
SlotComparison compare_slots(const Collective& world, SlotTraits own, const Options& options);

}  // namespace georank::shim
