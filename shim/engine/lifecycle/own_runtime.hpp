#pragma once

namespace georank::shim {

/// The number of the known runtime that this process uses by now, or kNoRuntime.
int find_own_runtime();

/// Whether the process has had a GPU's driver or runtime, as of the last call of the above or
/// later.
bool has_loaded_gpu_library();

}  // namespace georank::shim
