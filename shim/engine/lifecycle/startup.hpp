#pragma once

namespace georank::shim {

/// Collective, right after MPI has started. Settles the job, and remaps the world if it is to be.
/// Later calls do nothing.
void start_job() noexcept;

}  // namespace georank::shim
