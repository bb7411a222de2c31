// A plugin that starts and ends MPI.

#include "../observe.h"

void start(void) {
  MPI_Init(NULL, NULL);
  begin_observing();
  SEE(pass_along(rank, MPI_COMM_WORLD, 0));
}

void finish(void) { MPI_Finalize(); }
