// A profiling tool of the usual kind, which goes from MPI_ to PMPI_.

#include <mpi.h>
#include <stdio.h>

int MPI_Barrier(MPI_Comm comm) {
  fputs("tool: saw a barrier\n", stderr);
  return PMPI_Barrier(comm);
}
