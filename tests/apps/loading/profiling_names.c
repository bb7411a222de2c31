// Mixes MPI_ calls with PMPI_ calls, one of them through an address that a constructor has copied.
// With an argument, it starts MPI by the profiling name too.

#include "../observe.h"

static __typeof__(PMPI_Comm_rank)* volatile copied;

__attribute__((constructor)) static void copy_address(void) { copied = PMPI_Comm_rank; }

int main(int argc, char** argv) {
  if (argc > 1) {
    PMPI_Init(&argc, &argv);
  } else {
    MPI_Init(&argc, &argv);
  }
  begin_observing();
  int ranks[kMostRanks];
  PMPI_Allgather(&rank, 1, MPI_INT, ranks, 1, MPI_INT, MPI_COMM_WORLD);
  see_list("gathered", ranks, size);
  copied(MPI_COMM_WORLD, &ranks[0]);
  SEE(ranks[0]);
  int* bound = NULL;
  int is_set = 0;
  PMPI_Comm_get_attr(MPI_COMM_WORLD, MPI_TAG_UB, &bound, &is_set);
  SEE(is_set ? *bound : -1);
  PMPI_Barrier(MPI_COMM_WORLD);
  return MPI_Finalize();
}
