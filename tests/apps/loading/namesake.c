// A library that has nothing to do with MPI, and functions with its Fortran names.

#include "namesake.h"

#include <stdio.h>

double mpi_init(int a, int b, int c, int d, int e, int f, int g, int h, int i, double x,
                const char* text) {
  printf("%d %d %d %d %d %d %d %d %d %s\n", a, b, c, d, e, f, g, h, i, text);
  return 2 * x;
}

Sums mpi_send_(long a, long b, long c, long d, long e, long f, long g, long h, long i, Pair pair) {
  return (Sums){a + b + c + d, e + f + g + h, i, pair[0] + pair[1]};
}
