#pragma once

namespace georank::shim {

/// The number of the known runtime that this process uses by now, or kNoRuntime.
int find_own_runtime();

}  // namespace georank::shim
