// Calls MPI_Exscan through the MPI library's handle, as ctypes does. The arguments are the library,
// the function's name, and whether it is looked up "before" or "after" MPI_Init.

#include <dlfcn.h>
#include <string.h>

#include "../observe.h"

typedef __typeof__(MPI_Exscan) Scan;

static Scan* look_up(const char* library, const char* name) {
  return __extension__(Scan*) dlsym(dlopen(library, RTLD_LAZY), name);
}

int main(int argc, char** argv) {
  Scan* scan = strcmp(argv[3], "before") == 0 ? look_up(argv[1], argv[2]) : NULL;
  MPI_Init(&argc, &argv);
  begin_observing();
  if (scan == NULL) scan = look_up(argv[1], argv[2]);
  const int one = 1;
  int before = 0;
  scan(&one, &before, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  SEE(rank > 0 ? before : 0);
  SEE(pass_along(rank, MPI_COMM_WORLD, 0));
  return MPI_Finalize();
}
