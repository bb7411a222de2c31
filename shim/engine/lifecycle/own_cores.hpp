#pragma once

#include "core/findings/cores.hpp"

namespace georank::shim {

/// Called before MPI starts, which may change the binding.
void note_launchers_binding();

/// Called as MPI_Init returns.
void start_measuring_cores();

/// How this process has used its processors in the `seconds` since then.
RankCores own_cores(double seconds);

}  // namespace georank::shim
