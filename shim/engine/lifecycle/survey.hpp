#pragma once

#include <string>
#include <vector>

#include "shim/engine/lifecycle/slot_comparison.hpp"

namespace georank::shim {

/// Collective. Slots are on one node if they share memory and a host name. On emulated nodes, the
/// inside of the real nodes does not matter and is not looked at.
Survey survey_job(const Collective& world, const Options& options, const std::string& fault,
                  const std::vector<std::string>& remarks);

}  // namespace georank::shim
