#include "shim/engine/lifecycle/joining.hpp"

#include <stdexcept>

#include "shim/engine/exchange/message.hpp"
#include "shim/engine/world/implementation.hpp"
#include "shim/front/engine_interface.h"

namespace georank::shim {

bool call_the_roll(bool takes_part) {
  int rank = 0;
  int size = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  const double deadline = PMPI_Wtime() + georank_roll_call_seconds(rank, size);
  const int own = takes_part ? 0 : 1;
  int absent = 0;
  MPI_Request request = MPI_REQUEST_NULL;
  PMPI_Iallreduce(&own, &absent, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD, &request);
  wait_until([&] {
    if (PMPI_Wtime() > deadline) throw std::runtime_error(GEORANK_NO_ANSWER);
    return has_ended(request);
  });
  return absent == 0;
}

Collective join_slots() {
  MPI_Comm comm = MPI_COMM_NULL;
  if (implementation::is_open_mpi()) {
    PMPI_Comm_dup(MPI_COMM_WORLD, &comm);
  } else {
    // In a blocking call MPICH spins, and on a crowded node each step then costs a time slice.
    MPI_Request request = MPI_REQUEST_NULL;
    PMPI_Comm_idup(MPI_COMM_WORLD, &comm, &request);
    wait_until([&] { return has_ended(request); });
  }
  return Collective(comm);
}

}  // namespace georank::shim
