// A stencil code that starts MPI in C, talks in Fortran, and never declares its grid.
//
//   ghost NPX NPY NPZ [CELLS]

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int ghost_exchange(const int* extents, int rank_in_c, int cells);

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int extents[3] = {1, 1, 1};
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (int i = 1; rank == 0 && i < argc && i <= 3; ++i) {
    extents[i - 1] = (int)strtol(argv[i], NULL, 10);
  }
  MPI_Bcast(extents, 3, MPI_INT, 0, MPI_COMM_WORLD);
  const int wrong = ghost_exchange(extents, rank, argc > 4 ? (int)strtol(argv[4], NULL, 10) : 8);
  if (rank == 0) printf("ghost: %d wrong values\n", wrong);
  MPI_Finalize();
  return wrong != 0;
}
