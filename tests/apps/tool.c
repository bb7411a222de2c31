// A profiling tool. It passes one call on by its profiling name, and one by a lookup.

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>

int MPI_Barrier(MPI_Comm comm) {
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  fputs("tool: saw a barrier\n", stderr);
  printf("tool: a barrier at rank %d, on the world: %d\n", rank, comm == MPI_COMM_WORLD);
  return PMPI_Barrier(comm);
}

int MPI_Comm_size(MPI_Comm comm, int* size) {
  return (__extension__(__typeof__(MPI_Comm_size)*) dlsym(RTLD_NEXT, "MPI_Comm_size"))(comm, size);
}
