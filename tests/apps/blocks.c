// Prints, for each rank, how many ranks share its node and the lowest of them.
//
//   blocks [N [runs | subfiles]]
//
// With N it sends from each block of N consecutive ranks to the next, and fails unless each block
// has one host name. With a further word it prints only a count of nodes: by the runs of equal host
// names, or by the hosts of the blocks' first ranks, which would each write a file there.

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMostRanks = 64, kBytes = 200000 };

static int count_nodes(char (*names)[MPI_MAX_PROCESSOR_NAME], int size, int block, int by_runs) {
  int nodes = 0;
  for (int rank = 0; rank < size; rank += by_runs ? 1 : block) {
    int is_new = 1;
    for (int other = by_runs && rank > 0 ? rank - 1 : 0; other < rank; other += block) {
      is_new = is_new && strcmp(names[rank], names[other]) != 0;
    }
    nodes += is_new;
  }
  return nodes;
}

static void check_and_send(int rank, int size, int block, const char* count) {
  static char own[MPI_MAX_PROCESSOR_NAME], names[kMostRanks][MPI_MAX_PROCESSOR_NAME];
  static char data[kBytes];
  int length = 0;
  MPI_Get_processor_name(own, &length);
  MPI_Allgather(own, sizeof own, MPI_CHAR, names, sizeof own, MPI_CHAR, MPI_COMM_WORLD);
  if (count != NULL && rank == 0)
    printf("%d nodes\n", count_nodes(names, size, block, *count == 'r'));
  for (int other = 0; count == NULL && other < size; ++other) {
    if ((strcmp(own, names[other]) == 0) != (other / block == rank / block)) {
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
  }
  const int next = rank + block < size ? rank + block : MPI_PROC_NULL;
  const int previous = rank >= block ? rank - block : MPI_PROC_NULL;
  for (int step = 0; step < 5; ++step) {
    MPI_Sendrecv_replace(data, kBytes, MPI_BYTE, next, 0, previous, 0, MPI_COMM_WORLD,
                         MPI_STATUS_IGNORE);
  }
}

int main(int argc, char** argv) {
  int rank = 0, size = 0, sharing = 0, lowest = 0;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &sharing);
  MPI_Allreduce(&rank, &lowest, 1, MPI_INT, MPI_MIN, node);
  if (argc < 3) printf("%d %d %d\n", rank, sharing, lowest);
  if (argc > 1) check_and_send(rank, size, atoi(argv[1]), argv[2]);
  return MPI_Finalize();
}
