#pragma once

#include <mpi.h>

#include "core/machine/timings.hpp"

namespace georank::shim {

/// Two ranks call this for each other, and one of them `leads`. That one gets the times. Without
/// `with_rates`, only the latency is measured.
LinkTimes test_link(MPI_Comm comm, int partner, bool leads, bool with_rates);

}  // namespace georank::shim
