// Handles that do not stay as they were during a call, on two ranks.
//
// usage: handles comm|type|restart|translations

#include <dlfcn.h>
#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int rank;
static MPI_Comm comm;
static MPI_Datatype type;
static double values[5];
static int translated;

// The program's own definition displaces MPI's, and so sees what any library asks of it.
__attribute__((visibility("default"))) int PMPI_Group_translate_ranks(MPI_Group from, int count,
                                                                      const int* ranks,
                                                                      MPI_Group to, int* result) {
  translated += count;
  return (__extension__(int (*)(MPI_Group, int, const int*, MPI_Group, int*))
              dlsym(RTLD_NEXT, "PMPI_Group_translate_ranks"))(from, count, ranks, to, result);
}

static void* send_and_block(void* unused) {
  MPI_Ssend(values, 1, type, 1, 0, comm);
  return unused;
}

// Rank 0 frees a handle while its other thread is blocked in a send that uses it.
static void free_during_send(int frees_comm) {
  pthread_t sender = 0;
  MPI_Comm own_comm = comm;
  MPI_Datatype own_type = type;
  if (rank == 0) pthread_create(&sender, NULL, send_and_block, NULL);
  if (rank == 1) MPI_Probe(0, 0, comm, MPI_STATUS_IGNORE);
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0 && frees_comm) MPI_Comm_free(&own_comm);
  if (rank == 0 && !frees_comm) MPI_Type_free(&own_type);
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 1) MPI_Recv(values, 5, MPI_DOUBLE, 0, 0, comm, MPI_STATUS_IGNORE);
  if (rank == 1 && frees_comm) MPI_Comm_free(&own_comm);
  if (rank == 0) pthread_join(sender, NULL);
}

// A buffered send is complete before it is delivered, so MPI may swap its request at a restart.
static void restart_buffered_sends(void) {
  enum { kBytes = 80000, kStarts = 6 };
  static char data[kBytes], space[kStarts * (kBytes + 1000)];
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Buffer_attach(space, sizeof space);
  if (rank == 0) MPI_Bsend_init(data, kBytes, MPI_BYTE, 1, 0, comm, &request);
  for (int i = 0; rank == 0 && i < kStarts; ++i) {
    if (i % 2 == 0) MPI_Start(&request);
    if (i % 2 == 1) MPI_Startall(1, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  for (int i = 0; rank == 1 && i < kStarts; ++i) {
    MPI_Recv(data, kBytes, MPI_BYTE, 0, 0, comm, MPI_STATUS_IGNORE);
  }
  if (rank == 0) MPI_Request_free(&request);
  void* address = NULL;
  int size = 0;
  MPI_Buffer_detach(&address, &size);
}

// Prints how many ranks are translated, after a first use, by work that needs no more of them.
static void count_translations(void) {
  MPI_Comm reversed = MPI_COMM_NULL, other = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &reversed);
  for (int i = 0; i < 5; ++i) {
    MPI_Allreduce(MPI_IN_PLACE, values, 1, MPI_DOUBLE, MPI_SUM, reversed);
    if (i == 0) translated = 0;
    MPI_Comm_dup(reversed, &other);
    MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DOUBLE, values, 1, MPI_DOUBLE, other);
    MPI_Comm_free(&other);
    MPI_Cart_create(comm, 1, (int[]){2}, (int[]){0}, 0, &other);
    MPI_Comm_free(&other);
  }
  printf("translated %d\n", translated);
}

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  MPI_Type_contiguous(5, MPI_DOUBLE, &type);
  MPI_Type_commit(&type);
  if (strcmp(argv[1], "restart") == 0) {
    restart_buffered_sends();
  } else if (strcmp(argv[1], "translations") == 0) {
    count_translations();
  } else {
    free_during_send(strcmp(argv[1], "comm") == 0);
  }
  return MPI_Finalize();
}
