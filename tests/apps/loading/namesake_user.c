#include <stdio.h>

double mpi_init(int a, int b, int c, int d, int e, int f, int g, int h, int i, double x,
                const char* text);

int main(void) {
  // The first call is bound on the way, and the second is not.
  for (int i = 0; i < 2; ++i) printf("%g\n", mpi_init(1, 2, 3, 4, 5, 6, 7, 8, 9, 1.25, "hello"));
  return 0;
}
