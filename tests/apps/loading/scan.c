// A plugin that prints the number of ranks before its own. The build chooses the name by which it
// calls MPI_Exscan.

#include <mpi.h>
#include <stdio.h>

__typeof__(MPI_Exscan) SCAN;

void observe(void) {
  int rank = 0;
  const int one = 1;
  int before = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  SCAN(&one, &before, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  printf("%d ranks are before rank %d\n", rank > 0 ? before : 0, rank);
}
