// A halo exchange on a grid of ranks, with collectives on its rows, its columns or the world.
//
// usage: collectives ROWS COLUMNS ITEM...
//   halo:BYTES             send this much to each neighbour
//   words:SCOPE:COUNT      pass this many words along a row or column, one by one
//   NAME:SCOPE:BYTES       a collective, such as alltoall:row:4096; run_collective has the names
//   cart                   take the grid from MPI_Cart_create with reorder=true
//   by-node:SIZE           take the grid's cells from the launcher's blocks of SIZE slots
//   late:MILLISECONDS      rank 1 keeps the others waiting, after many short calls
//   turns:MILLISECONDS     each rank in turn keeps the others waiting
//   churn:COUNT            make, use and free this many communicators for each row
//   file:BYTES             write this much from each rank with MPI-IO
//   endless, exit:SECONDS, abort:SECONDS    go on with the halo, and never reach MPI_Finalize

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { kMostRanks = 64, kSteps = 3 };

static int rows, columns, cell, halo_bytes;
static MPI_Comm grid, row, column;
static double out[1 << 20], in[1 << 20];

static void exchange_halo(void) {
  const int y = cell / columns, x = cell % columns;
  const int peers[] = {y > 0 ? cell - columns : -1, y + 1 < rows ? cell + columns : -1,
                       x > 0 ? cell - 1 : -1, x + 1 < columns ? cell + 1 : -1};
  MPI_Request requests[8];
  MPI_Status statuses[8];
  int count = 0;
  for (int i = 0; i < 4; ++i) {
    if (peers[i] < 0) continue;
    MPI_Irecv((char*)in + i * halo_bytes, halo_bytes, MPI_BYTE, peers[i], 0, grid,
              &requests[count++]);
    MPI_Isend(out, halo_bytes, MPI_BYTE, peers[i], 0, grid, &requests[count++]);
  }
  MPI_Waitall(count, requests, statuses);
}

static void run_collective(const char* name, MPI_Comm comm, int bytes, int step) {
  int size = 0, counts[kMostRanks], places[kMostRanks];
  const int n = bytes / 8;
  MPI_Datatype type = MPI_DOUBLE;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Comm_size(comm, &size);
  for (int i = 0; i < size; ++i) counts[i] = n, places[i] = i * n;
  const int root = step % size;
#define IS(text) (strcmp(name, text) == 0)
  if (IS("bcast")) MPI_Bcast(in, n, type, root, comm);
  if (IS("reduce")) MPI_Reduce(out, in, n, type, MPI_SUM, root, comm);
  if (IS("allreduce")) MPI_Allreduce(out, in, n, type, MPI_SUM, comm);
  if (IS("scan")) MPI_Scan(out, in, n, type, MPI_SUM, comm);
  if (IS("reduce_scatter")) MPI_Reduce_scatter(out, in, counts, type, MPI_SUM, comm);
  if (IS("gather")) MPI_Gather(out, n, type, in, n, type, root, comm);
  if (IS("gatherv")) MPI_Gatherv(out, n, type, in, counts, places, type, root, comm);
  if (IS("scatter")) MPI_Scatter(out, n, type, in, n, type, root, comm);
  if (IS("allgather")) MPI_Allgather(out, n, type, in, n, type, comm);
  if (IS("allgatherv")) MPI_Allgatherv(out, n, type, in, counts, places, type, comm);
  if (IS("alltoall")) MPI_Alltoall(out, n, type, in, n, type, comm);
  if (IS("alltoallv")) MPI_Alltoallv(out, counts, places, type, in, counts, places, type, comm);
  if (IS("ibcast")) MPI_Ibcast(in, n, type, root, comm, &request);
  if (IS("iallreduce")) MPI_Iallreduce(out, in, n, type, MPI_SUM, comm, &request);
  if (IS("iallgather")) MPI_Iallgather(out, n, type, in, n, type, comm, &request);
  if (IS("ialltoall")) MPI_Ialltoall(out, n, type, in, n, type, comm, &request);
#if MPI_VERSION >= 4
  if (IS("alltoall_c")) MPI_Alltoall_c(out, n, type, in, n, type, comm);
  if (IS("alltoall_init")) {
    MPI_Alltoall_init(out, n, type, in, n, type, comm, MPI_INFO_NULL, &request);
    MPI_Start(&request);
  }
#endif
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (request != MPI_REQUEST_NULL) MPI_Request_free(&request);
}

// An intercommunicator between the first row and the second. Other rows get MPI_COMM_SELF.
static MPI_Comm join_two_rows(void) {
  MPI_Comm joined = MPI_COMM_SELF;
  if (cell < 2 * columns) {
    MPI_Intercomm_create(row, 0, grid, cell < columns ? columns : 0, 1, &joined);
  }
  return joined;
}

// Rank 1 starts its sleep only once rank 0 is inside its call, so that call takes at least as long.
static void keep_waiting(int milliseconds) {
  for (int i = 0; i < 100000; ++i) {
    MPI_Sendrecv(out, 0, MPI_CHAR, MPI_PROC_NULL, 0, in, 0, MPI_CHAR, MPI_PROC_NULL, 0, grid,
                 MPI_STATUS_IGNORE);
  }
  if (cell == 0)
    MPI_Sendrecv(out, 0, MPI_CHAR, 1, 0, in, 0, MPI_CHAR, 1, 0, grid, MPI_STATUS_IGNORE);
  if (cell == 1) {
    MPI_Recv(in, 0, MPI_CHAR, 0, 0, grid, MPI_STATUS_IGNORE);
    usleep(1000 * milliseconds);
    MPI_Send(out, 0, MPI_CHAR, 0, 0, grid);
  }
  MPI_Barrier(grid);
}

static void take_turns(int milliseconds) {
  for (int turn = 0; turn < rows * columns; ++turn) {
    if (cell == turn) usleep(1000 * milliseconds);
    MPI_Barrier(grid);
  }
}

static void pass_words(MPI_Comm line, int count) {
  int place = 0, size = 0;
  MPI_Comm_rank(line, &place);
  MPI_Comm_size(line, &size);
  for (int i = 0; i < count; ++i) {
    MPI_Sendrecv(out, 1, MPI_DOUBLE, place + 1 < size ? place + 1 : MPI_PROC_NULL, 0, in, 1,
                 MPI_DOUBLE, place > 0 ? place - 1 : MPI_PROC_NULL, 0, line, MPI_STATUS_IGNORE);
  }
}

static void churn(int count) {
  for (int i = 0; i < count; ++i) {
    MPI_Comm made = MPI_COMM_NULL;
    if (i % 2 == 0) MPI_Comm_split(grid, cell / columns, cell, &made);
    if (i % 2 == 1) MPI_Comm_dup(row, &made);
    MPI_Allreduce(out, in, 1, MPI_DOUBLE, MPI_SUM, made);
    MPI_Comm_free(&made);
  }
}

static void write_file(int bytes) {
  MPI_File file = MPI_FILE_NULL;
  MPI_File_open(grid, "data", MPI_MODE_CREATE | MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
  MPI_File_write_at_all(file, (MPI_Offset)cell * bytes, out, bytes, MPI_BYTE, MPI_STATUS_IGNORE);
  MPI_File_close(&file);
}

static void never_finalize(const char* how, int seconds) {
  for (int step = 0; seconds == 0 || step < 20 * seconds; ++step) {
    exchange_halo();
    usleep(50000);
  }
  if (how[0] == 'e') exit(0);
  if (cell == 0) MPI_Abort(MPI_COMM_WORLD, 3);
  sleep(60);
}

// As programs do that tile their grid by node: each node takes a block two cells high.
static void arrange_by_node(int node_size) {
  const char* text = getenv("OMPI_COMM_WORLD_RANK");
  const int slot = atoi(text != NULL ? text : getenv("PMI_RANK"));
  const int width = node_size / 2, node = slot / node_size, place = slot % node_size;
  const int y = node / (columns / width) * 2 + place / width;
  const int x = node % (columns / width) * width + place % width;
  MPI_Comm_split(MPI_COMM_WORLD, 0, y * columns + x, &grid);
}

static void run_item(const char* name, const char* detail, const char* last) {
  const int value = atoi(last);
  if (IS("halo")) halo_bytes = value;
  for (int step = 0; IS("halo") && step < kSteps; ++step) exchange_halo();
  if (IS("late")) keep_waiting(value);
  if (IS("turns")) take_turns(value);
  if (IS("churn")) churn(value);
  if (IS("file")) write_file(value);
  if (IS("endless") || IS("exit") || IS("abort")) never_finalize(name, value);
  if (detail == NULL) return;
  MPI_Comm comm = detail[0] == 'r'   ? row
                  : detail[0] == 'c' ? column
                  : detail[0] == 'i' ? join_two_rows()
                                     : MPI_COMM_WORLD;
  if (IS("words")) pass_words(comm, value);
  for (int step = 0; step < kSteps; ++step) run_collective(name, comm, value, step);
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  rows = atoi(argv[1]);
  columns = atoi(argv[2]);
  grid = MPI_COMM_WORLD;
  if (argc > 3 && strcmp(argv[3], "cart") == 0) {
    MPI_Cart_create(MPI_COMM_WORLD, 2, (int[]){rows, columns}, (int[]){0, 0}, 1, &grid);
  }
  if (argc > 3 && strncmp(argv[3], "by-node:", 8) == 0) arrange_by_node(atoi(argv[3] + 8));
  MPI_Comm_rank(grid, &cell);
  MPI_Comm_split(grid, cell / columns, cell, &row);
  MPI_Comm_split(grid, cell % columns, cell, &column);
  for (int i = 3; i < argc; ++i) {
    char item[100] = "";
    strncat(item, argv[i], sizeof item - 1);
    const char* name = strtok(item, ":");
    const char* second = strtok(NULL, ":");
    const char* third = strtok(NULL, ":");
    run_item(name, third != NULL ? second : NULL,
             third != NULL    ? third
             : second != NULL ? second
                              : "0");
  }
  return MPI_Finalize();
}
