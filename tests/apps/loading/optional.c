// A program or plugin that uses MPI only if something has loaded it.

#include <stdio.h>

__attribute__((weak)) int MPI_Init(int* argc, char*** argv);

int main(void) {
  if (MPI_Init != NULL) MPI_Init(NULL, NULL);
  puts(MPI_Init != NULL ? "with MPI" : "without MPI");
  return 0;
}
