// A halo exchange on a process grid, which checks every value that it receives.
//
//   halo GRID [column] [periodic] [cart | reorder] [corners] [chatter] [steps=N] [cells=N]
//
// `cart` and `reorder` go through MPI_Cart_create. `chatter` first has everyone write to rank 0.

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { kMostAxes = 4, kMostNeighbors = 81 };

typedef struct {
  int axes;
  int extents[kMostAxes];
  int is_column;
  int is_periodic;
} Grid;

static long option(char** words, const char* name, long otherwise) {
  for (; *words != NULL; ++words) {
    if (strncmp(*words, name, strlen(name)) != 0) continue;
    const char* rest = *words + strlen(name);
    return *rest == '=' ? strtol(rest + 1, NULL, 10) : 1;
  }
  return otherwise;
}

// `direction` has a digit in base 3 for each axis. Also counts the axes on which it moves.
static int neighbor(const Grid* grid, int rank, int direction, int* moves) {
  int result = 0;
  int stride = 1;
  int is_inside = 1;
  *moves = 0;
  for (int i = 0; i < grid->axes; ++i, direction /= 3) {
    const int extent = grid->extents[grid->is_column ? i : grid->axes - 1 - i];
    const int place = rank / stride % extent + direction % 3 - 1;
    *moves += direction % 3 != 1;
    is_inside = is_inside && (grid->is_periodic || (place >= 0 && place < extent));
    result += (place + extent) % extent * stride;
    stride *= extent;
  }
  return is_inside ? result : MPI_PROC_NULL;
}

static void chatter(MPI_Comm comm, int rank, int size) {
  static char note[20000];
  if (rank != 0) MPI_Send(note, sizeof note, MPI_CHAR, 0, 999, comm);
  for (int other = 1; rank == 0 && other < size; ++other) {
    MPI_Recv(note, sizeof note, MPI_CHAR, other, 999, comm, MPI_STATUS_IGNORE);
  }
}

// Returns the number of wrong values.
static long exchange(const Grid* grid, MPI_Comm comm, int rank, int cells, int has_corners,
                     int step) {
  int directions = 1;
  for (int i = 0; i < grid->axes; ++i) directions *= 3;
  double* sent = malloc(sizeof(double) * cells * (directions + 1));
  double* received = sent + cells;
  for (int i = 0; i < cells; ++i) sent[i] = 1e6 * rank + step + i;
  MPI_Request requests[2 * kMostNeighbors];
  int peers[kMostNeighbors];
  int counts[kMostNeighbors];
  int pending = 0;
  for (int direction = 0; direction < directions; ++direction) {
    int moves = 0;
    peers[direction] = neighbor(grid, rank, direction, &moves);
    counts[direction] =
        moves == 1 ? cells : (moves > 1 && has_corners) * (cells / (4 * moves * moves + 1) + 1);
    if (peers[direction] == MPI_PROC_NULL) counts[direction] = 0;
    if (counts[direction] == 0) continue;
    MPI_Irecv(received + (long)direction * cells, counts[direction], MPI_DOUBLE, peers[direction],
              directions - 1 - direction, comm, &requests[pending++]);
    MPI_Isend(sent, counts[direction], MPI_DOUBLE, peers[direction], direction, comm,
              &requests[pending++]);
  }
  MPI_Status statuses[2 * kMostNeighbors];
  MPI_Waitall(pending, requests, statuses);
  long wrong = 0;
  for (int direction = 0; direction < directions; ++direction) {
    for (int i = 0; i < counts[direction]; ++i) {
      wrong += received[direction * cells + i] != 1e6 * peers[direction] + step + i;
    }
  }
  free(sent);
  return wrong;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  char** words = argv + 1;
  Grid grid = {0, {0}, (int)option(words, "column", 0), (int)option(words, "periodic", 0)};
  int cells = 1;
  for (char* text = *words; text != NULL && *text != '\0' && grid.axes < kMostAxes;
       text += *text != '\0') {
    cells *= grid.extents[grid.axes++] = (int)strtol(text, &text, 10);
  }
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (cells != size) {
    fprintf(stderr, "halo: the first argument must be a grid of %d cells, such as 4x2\n", size);
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
  MPI_Comm comm = MPI_COMM_WORLD;
  if (option(words, "cart", 0) || option(words, "reorder", 0)) {
    const int periods[kMostAxes] = {grid.is_periodic, grid.is_periodic, grid.is_periodic,
                                    grid.is_periodic};
    MPI_Cart_create(MPI_COMM_WORLD, grid.axes, grid.extents, periods,
                    (int)option(words, "reorder", 0), &comm);
  }
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  if (option(words, "chatter", 0)) chatter(comm, rank, size);

  MPI_Barrier(comm);
  const double start = MPI_Wtime();
  long wrong = 0;
  for (int step = 0; step < option(words, "steps", 3); ++step) {
    wrong += exchange(&grid, comm, rank, (int)option(words, "cells", 1000),
                      (int)option(words, "corners", 0), step);
  }
  long all_wrong = 0;
  MPI_Allreduce(&wrong, &all_wrong, 1, MPI_LONG, MPI_SUM, comm);
  if (rank == 0) {
    printf("halo: %ld wrong values, time loop %.3f s\n", all_wrong, MPI_Wtime() - start);
  }
  MPI_Finalize();
  return all_wrong != 0;
}
