// Sends in every way, and prints each message as "sent SOURCE DESTINATION KIND BYTES". It needs an
// even number of ranks. With an argument it uses just the calls that Open MPI's monitoring counts.

#include "observe.h"

static int data[4096];
static int space[4096];

static void sent(int source, int destination, const char* kind, int integers) {
  printf("sent %d %d %s %d\n", source, destination, kind, 4 * integers);
}

static void send_modes(void) {
  typedef int (*Blocking)(const void*, int, MPI_Datatype, int, int, MPI_Comm);
  typedef int (*Started)(const void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*);
  const Blocking blocking[] = {MPI_Send, MPI_Bsend, MPI_Ssend, MPI_Rsend};
  const Started started[] = {MPI_Isend, MPI_Ibsend, MPI_Issend, MPI_Irsend};
  MPI_Request requests[8];
  for (int i = 0; i < 8; ++i) {
    MPI_Irecv(&space[100L * i], 100, MPI_INT, previous_rank(), i, MPI_COMM_WORLD, &requests[i]);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  for (int i = 0; i < 4; ++i) {
    MPI_Request request = MPI_REQUEST_NULL;
    blocking[i](data, i + rank, MPI_INT, next_rank(), i, MPI_COMM_WORLD);
    started[i](data, 10 + i, MPI_INT, next_rank(), 4 + i, MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    sent(rank, next_rank(), "p2p", i + rank);
    sent(rank, next_rank(), "p2p", 10 + i);
  }
  MPI_Status statuses[8];
  MPI_Waitall(8, requests, statuses);
  MPI_Send(data, 5, MPI_INT, MPI_PROC_NULL, 0, MPI_COMM_WORLD);
}

// The second communicator may get the first one's handle.
static void other_communicators(void) {
  MPI_Datatype strided = MPI_DATATYPE_NULL;
  MPI_Type_vector(3, 2, 5, MPI_INT, &strided);
  MPI_Type_commit(&strided);
  for (int shift = 1; shift <= 2; ++shift) {
    MPI_Comm turned = MPI_COMM_NULL;
    const int own = (rank + shift) % size;
    MPI_Comm_split(MPI_COMM_WORLD, 0, own, &turned);
    MPI_Sendrecv(data, 2, strided, size - 1 - own, 0, space, 12, MPI_INT, size - 1 - own, 0, turned,
                 MPI_STATUS_IGNORE);
    sent(rank, (2 * size - 1 - own - shift) % size, "p2p", 12);
    MPI_Comm_free(&turned);
  }
  MPI_Type_free(&strided);
}

static void across_a_bridge(void) {
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm bridge = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - rank % 2, 7, &bridge);
  MPI_Sendrecv_replace(space, 9, MPI_INT, rank / 2, 0, rank / 2, 0, bridge, MPI_STATUS_IGNORE);
  sent(rank, rank ^ 1, "p2p", 9);
  MPI_Comm_free(&bridge);
  MPI_Comm_free(&half);
}

static void start_and_free(MPI_Request* requests, int is_partitioned, int integers) {
  for (int round = 0; round < 3; ++round) {
    MPI_Status statuses[2];
    MPI_Pcontrol(round != 1);
    MPI_Startall(2, requests);
#if MPI_VERSION >= 4
    if (is_partitioned) MPI_Pready_range(0, 1, requests[0]);
#endif
    MPI_Waitall(2, requests, statuses);
    if (round != 1) sent(rank, previous_rank(), "p2p", integers * (1 + is_partitioned));
  }
  MPI_Request_free(&requests[0]);
  MPI_Request_free(&requests[1]);
}

static void persistent(void) {
  MPI_Request requests[2];
  MPI_Ssend_init(data, 21, MPI_INT, previous_rank(), 0, MPI_COMM_WORLD, &requests[0]);
  MPI_Recv_init(space, 21, MPI_INT, next_rank(), 0, MPI_COMM_WORLD, &requests[1]);
  start_and_free(requests, 0, 21);
#if MPI_VERSION >= 4
  MPI_Psend_init(data, 2, 22, MPI_INT, previous_rank(), 0, MPI_COMM_WORLD, MPI_INFO_NULL,
                 &requests[0]);
  MPI_Precv_init(space, 2, 22, MPI_INT, next_rank(), 0, MPI_COMM_WORLD, MPI_INFO_NULL,
                 &requests[1]);
  start_and_free(requests, 1, 22);
#endif
}

static void collectives(void) {
  int counts[kMostRanks];
  int offsets[kMostRanks];
  int byte_offsets[kMostRanks];
  MPI_Datatype types[kMostRanks];
  for (int other = 0; other < size; ++other) {
    counts[other] = (rank + other) % 3;
    offsets[other] = 4 * other;
    byte_offsets[other] = 16 * other;
    types[other] = MPI_INT;
    for (int call = 0; call < 2 && counts[other] > 0; ++call) {
      sent(rank, other, "alltoallv", counts[other]);
    }
  }
  MPI_Alltoallv(MPI_IN_PLACE, NULL, NULL, MPI_DATATYPE_NULL, space, counts, offsets, MPI_INT,
                MPI_COMM_WORLD);
  MPI_Alltoallw(data, counts, byte_offsets, types, space, counts, byte_offsets, types,
                MPI_COMM_WORLD);
  // Off the root, the receive side is ignored.
  MPI_Gatherv(data, counts[0], MPI_INT, space, rank == 0 ? counts : NULL, offsets,
              rank == 0 ? MPI_INT : MPI_DATATYPE_NULL, 0, MPI_COMM_WORLD);
  MPI_Allreduce(data, space, 25, MPI_INT, MPI_SUM, MPI_COMM_WORLD);

  MPI_Comm line = MPI_COMM_NULL;
  MPI_Cart_create(MPI_COMM_WORLD, 1, &size, (const int[]){0}, 0, &line);
  MPI_Neighbor_alltoall(data, 6, MPI_INT, space, 6, MPI_INT, line);
  if (rank > 0) sent(rank, rank - 1, "neighbor", 6);
  if (rank + 1 < size) sent(rank, rank + 1, "neighbor", 6);
  MPI_Comm_free(&line);
}

static void one_sided(void) {
  MPI_Win window = MPI_WIN_NULL;
  MPI_Win_create(space, sizeof space, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &window);
  MPI_Win_fence(0, window);
  MPI_Put(data, 3, MPI_INT, next_rank(), 0, 3, MPI_INT, window);
  sent(rank, next_rank(), "rma", 3);
  MPI_Get(data + 100, 5, MPI_INT, next_rank(), 10, 5, MPI_INT, window);
  sent(next_rank(), rank, "rma", 5);
  MPI_Accumulate(data, 7, MPI_INT, 0, 20, 7, MPI_INT, MPI_SUM, window);
  sent(rank, 0, "rma", 7);
  MPI_Fetch_and_op(data, data + 200, MPI_INT, previous_rank(), 40, MPI_SUM, window);
  sent(rank, previous_rank(), "rma", 1);
  sent(previous_rank(), rank, "rma", 1);
  MPI_Win_fence(0, window);
  MPI_Win_free(&window);
}

int main(int argc, char** argv) {
  static char buffer[1 << 16];
  MPI_Init(&argc, &argv);
  begin_observing();
  MPI_Buffer_attach(buffer, sizeof buffer);
  send_modes();
  other_communicators();
  if (argc == 1) {
    across_a_bridge();
    persistent();
    collectives();
    one_sided();
  }
  return MPI_Finalize();
}
