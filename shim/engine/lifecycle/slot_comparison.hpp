#pragma once

#include "core/settings/options.hpp"
#include "core/slots/traits.hpp"
#include "shim/engine/exchange/collective.hpp"

namespace georank::shim {

/// What the root learns of how the slots differ.
struct SlotComparison {
  /// Empty if all slots are alike.
  std::vector<SlotTraits> traits;
  /// The names of those variables in which one of the slots differs from the first.
  std::vector<std::string> variables;
};

/// Collective. `own` has all of this slot's traits but its variables. Only hashes of their values
/// leave the process.
SlotComparison compare_slots(const Collective& world, SlotTraits own, const Options& options);

}  // namespace georank::shim
