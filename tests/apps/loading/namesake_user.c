// Calls each function twice, since a first call takes another way through the shim.

#include <stdio.h>

#include "namesake.h"

int main(void) {
  for (int turn = 0; turn < 2; ++turn) {
    printf("%g\n", mpi_init(1, 2, 3, 4, 5, 6, 7, 8, 9, 1.25, "hello"));
    const Sums sums = mpi_send_(1, 2, 3, 4, 5, 6, 7, 8, 9, (Pair){0.5, 4});
    printf("%ld %ld %ld %g\n", sums.first, sums.second, sums.last, sums.of_pair);
  }
  return 0;
}
