// A plugin that is linked to stubs, and passes a handle that no real MPI would take.

#include <stdio.h>

int MPI_Init(int* argc, char*** argv);
int MPI_Comm_size(int comm, int* size);

void solve(void) {
  int size = 0;
  MPI_Init(NULL, NULL);
  MPI_Comm_size(-77, &size);
  printf("the stub says %d\n", size);
}
