#pragma once

namespace georank::shim {

/// Collective, right after MPI has started. Reads the settings, and remaps the world if they call
/// for it. Later calls do nothing.
void start_job() noexcept;

}  // namespace georank::shim
