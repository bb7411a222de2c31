// A library that has nothing to do with MPI, and a function with one of its Fortran names.

#include <stdio.h>

double mpi_init(int a, int b, int c, int d, int e, int f, int g, int h, int i, double x,
                const char* text) {
  printf("%d %d %d %d %d %d %d %d %d %s\n", a, b, c, d, e, f, g, h, i, text);
  return 2 * x;
}
