#include <mpi.h>

// The rank in a communicator that came from Fortran, plus 100 if that is the world.
int rank_seen_from_c(MPI_Fint handle) {
  MPI_Comm comm = MPI_Comm_f2c(handle);
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank + (comm == MPI_COMM_WORLD ? 100 : 0);
}
