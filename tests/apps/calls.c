// Observes each family of calls on MPI_COMM_WORLD.

#include "observe.h"

#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

static void point_to_point(void) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Status status;
  MPI_Message message = MPI_MESSAGE_NULL;
  int value = 0;
  MPI_Issend(&rank, 1, MPI_INT, next_rank(), 1, MPI_COMM_WORLD, &request);
  MPI_Probe(MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, &status);
  SEE(status.MPI_SOURCE);
  MPI_Mprobe(MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, &message, &status);
  MPI_Mrecv(&value, 1, MPI_INT, &message, &status);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  SEE(100 * status.MPI_SOURCE + value);

  char packed[64];
  int position = 0;
  MPI_Pack(&rank, 1, MPI_INT, packed, sizeof packed, &position, MPI_COMM_WORLD);
  MPI_Send_init(packed, position, MPI_PACKED, previous_rank(), 2, MPI_COMM_WORLD, &request);
  MPI_Start(&request);
  MPI_Recv(&value, 1, MPI_INT, MPI_ANY_SOURCE, 2, MPI_COMM_WORLD, &status);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Request_free(&request);
  SEE(100 * status.MPI_SOURCE + value);
}

static void collectives(void) {
  int all[kMostRanks] = {0};
  int value = rank;
  MPI_Bcast(&value, 1, MPI_INT, 1, MPI_COMM_WORLD);
  SEE(value);
  MPI_Scan(&rank, &value, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  SEE(value);
  MPI_Gather(&rank, 1, MPI_INT, all, 1, MPI_INT, 2, MPI_COMM_WORLD);
  see_list("gathered", all, size);
  for (int i = 0; i < size; ++i) all[i] = 10 * rank + i;
  MPI_Alltoall(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, all, 1, MPI_INT, MPI_COMM_WORLD);
  see_list("transposed", all, size);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ireduce_scatter_block(all, &value, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  SEE(value);
#if HAS_MPI_4
  MPI_Allgather_init(&rank, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD, MPI_INFO_NULL, &request);
#else
  MPIX_Allgather_init(&rank, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD, MPI_INFO_NULL, &request);
#endif
  MPI_Start(&request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  MPI_Request_free(&request);
  see_list("persistent", all, size);
}

static void see_and_free(const char* name, MPI_Comm* comm) {
  see_members(name, *comm);
  if (*comm != MPI_COMM_NULL) MPI_Comm_free(comm);
}

static void constructors(void) {
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &comm);
  see_and_free("shared", &comm);
  MPI_Comm_dup_with_info(MPI_COMM_WORLD, MPI_INFO_NULL, &comm);
  see_and_free("copy", &comm);
  const int period = 1;
  MPI_Cart_create(MPI_COMM_WORLD, 1, &size, &period, 1, &comm);
  see_and_free("ring", &comm);

  MPI_Group world = MPI_GROUP_NULL;
  MPI_Group pair = MPI_GROUP_NULL;
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  MPI_Group_incl(world, 2, (const int[]){2, 0}, &pair);
  MPI_Comm_create(MPI_COMM_WORLD, pair, &comm);
  see_and_free("pair", &comm);
  if (rank == 0 || rank == 2) MPI_Comm_create_group(MPI_COMM_WORLD, pair, 5, &comm);
  see_and_free("pair by group", &comm);
  MPI_Group_free(&pair);
  MPI_Group_free(&world);

  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm bridge = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
  MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, 1 - rank % 2, 7, &bridge);
  int others = 0;
  MPI_Allreduce(&rank, &others, 1, MPI_INT, MPI_SUM, bridge);
  SEE(others);
  MPI_Intercomm_merge(bridge, rank % 2, &comm);
  see_and_free("merged", &comm);
  MPI_Comm_free(&bridge);
  see_and_free("half", &half);
}

static void windows_and_files(void) {
  int exposed[4] = {-1, rank, 0, 0};
  int fetched = 0;
  MPI_Win window = MPI_WIN_NULL;
  MPI_Win_create(exposed, sizeof exposed, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &window);
  MPI_Win_fence(0, window);
  MPI_Put(&rank, 1, MPI_INT, next_rank(), 0, 1, MPI_INT, window);
  MPI_Get(&fetched, 1, MPI_INT, next_rank(), 1, 1, MPI_INT, window);
  MPI_Win_fence(0, window);
  MPI_Win_free(&window);
  SEE(100 * exposed[0] + fetched);

  MPI_File file = MPI_FILE_NULL;
  int all[kMostRanks] = {0};
  MPI_File_open(MPI_COMM_WORLD, "ordered.bin",
                MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE, MPI_INFO_NULL, &file);
  MPI_File_write_ordered(file, &rank, 1, MPI_INT, MPI_STATUS_IGNORE);
  MPI_File_sync(file);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_File_sync(file);
  MPI_File_read_at_all(file, 0, all, size, MPI_INT, MPI_STATUS_IGNORE);
  MPI_File_close(&file);
  see_list("file", all, size);
}

#if MPI_VERSION >= 4
static void newer_calls(void) {
  int value = 0;
  MPI_Sendrecv_c(&rank, 1, MPI_INT, next_rank(), 3, &value, 1, MPI_INT, previous_rank(), 3,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  SEE(value);
  MPI_Request requests[2];
  MPI_Status statuses[2];
  MPI_Psend_init(&rank, 1, 1, MPI_INT, previous_rank(), 4, MPI_COMM_WORLD, MPI_INFO_NULL,
                 &requests[0]);
  MPI_Precv_init(&value, 1, 1, MPI_INT, next_rank(), 4, MPI_COMM_WORLD, MPI_INFO_NULL,
                 &requests[1]);
  MPI_Startall(2, requests);
  MPI_Pready(0, requests[0]);
  MPI_Waitall(2, requests, statuses);
  MPI_Request_free(&requests[0]);
  MPI_Request_free(&requests[1]);
  SEE(value);
}
#endif

int main(void) {
  MPI_Init(NULL, NULL);
  begin_observing();
  point_to_point();
  collectives();
  constructors();
  windows_and_files();
#if MPI_VERSION >= 4
  newer_calls();
#endif
  return MPI_Finalize();
}
