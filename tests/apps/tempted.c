// One collective beside a halo that tempts a move. In each step, every rank sends HALO bytes to the
// rank STRIDE further on, around a ring, and all make the collective on the world.
//
// usage: tempted STEPS STRIDE HALO NAME BYTES [in-place] [user-op] [non-commutative] [root=RANK]
// NAME is that of the function in lower case, such as ibcast. BYTES is the vector of a broadcast or
// a reduction, and otherwise what one rank has for another.

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMostRanks = 64 };

static int count, root, counts[kMostRanks], places[kMostRanks], byte_places[kMostRanks];
static MPI_Datatype types[kMostRanks];
static void *out, *in;
static MPI_Op operation;

static void keep_second(void* first, void* second, int* length, MPI_Datatype* type) {
  (void)first, (void)second, (void)length, (void)type;
}

// Returns 0 for an unknown name. `source` is `out`, or MPI_IN_PLACE where every rank may pass that.
static int run_collective(const char* name, void* source) {
  MPI_Datatype type = MPI_DOUBLE;
  MPI_Comm all = MPI_COMM_WORLD;
  MPI_Request request = MPI_REQUEST_NULL;
  const int sent = source == MPI_IN_PLACE ? 0 : count;
#define FORMS(text, blocking, nonblocking, ...)                 \
  if (strcmp(name, text) == 0) return blocking(__VA_ARGS__), 1; \
  if (strcmp(name, "i" text) == 0) nonblocking(__VA_ARGS__, &request)
  FORMS("barrier", MPI_Barrier, MPI_Ibarrier, all);
  FORMS("bcast", MPI_Bcast, MPI_Ibcast, in, count, type, root, all);
  FORMS("reduce", MPI_Reduce, MPI_Ireduce, out, in, count, type, operation, root, all);
  FORMS("allreduce", MPI_Allreduce, MPI_Iallreduce, source, in, count, type, operation, all);
  FORMS("scan", MPI_Scan, MPI_Iscan, source, in, count, type, operation, all);
  FORMS("exscan", MPI_Exscan, MPI_Iexscan, source, in, count, type, operation, all);
  FORMS("reduce_scatter", MPI_Reduce_scatter, MPI_Ireduce_scatter, source, in, counts, type,
        operation, all);
  FORMS("reduce_scatter_block", MPI_Reduce_scatter_block, MPI_Ireduce_scatter_block, source, in,
        count, type, operation, all);
  FORMS("gather", MPI_Gather, MPI_Igather, out, count, type, in, count, type, root, all);
  FORMS("gatherv", MPI_Gatherv, MPI_Igatherv, out, count, type, in, counts, places, type, root,
        all);
  FORMS("scatter", MPI_Scatter, MPI_Iscatter, out, count, type, in, count, type, root, all);
  FORMS("scatterv", MPI_Scatterv, MPI_Iscatterv, out, counts, places, type, in, count, type, root,
        all);
  FORMS("allgather", MPI_Allgather, MPI_Iallgather, source, sent, type, in, count, type, all);
  FORMS("allgatherv", MPI_Allgatherv, MPI_Iallgatherv, source, sent, type, in, counts, places, type,
        all);
  FORMS("alltoall", MPI_Alltoall, MPI_Ialltoall, source, sent, type, in, count, type, all);
  FORMS("alltoallv", MPI_Alltoallv, MPI_Ialltoallv, source, counts, places, type, in, counts,
        places, type, all);
  FORMS("alltoallw", MPI_Alltoallw, MPI_Ialltoallw, source, counts, byte_places, types, in, counts,
        byte_places, types, all);
  if (request == MPI_REQUEST_NULL) return 0;
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  return 1;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0, size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const int steps = atoi(argv[1]), stride = atoi(argv[2]), halo = atoi(argv[3]);
  count = atoi(argv[5]) / 8;
  out = calloc((size_t)count * size + halo + 1, 8);
  in = calloc((size_t)count * size + halo + 1, 8);
  for (int i = 0; i < size; ++i) {
    counts[i] = count, places[i] = i * count, byte_places[i] = 8 * i * count, types[i] = MPI_DOUBLE;
  }
  void* source = out;
  operation = MPI_SUM;
  for (int i = 6; i < argc; ++i) {
    if (strcmp(argv[i], "in-place") == 0) source = MPI_IN_PLACE;
    if (strcmp(argv[i], "user-op") == 0) MPI_Op_create(keep_second, 1, &operation);
    if (strcmp(argv[i], "non-commutative") == 0) MPI_Op_create(keep_second, 0, &operation);
    if (strncmp(argv[i], "root=", 5) == 0) root = atoi(argv[i] + 5);
  }
  for (int step = 0; step < steps; ++step) {
    MPI_Sendrecv(out, halo, MPI_BYTE, (rank + stride) % size, 0, in, halo, MPI_BYTE,
                 (rank + size - stride) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (!run_collective(argv[4], source)) MPI_Abort(MPI_COMM_WORLD, 2);
  }
  return MPI_Finalize();
}
