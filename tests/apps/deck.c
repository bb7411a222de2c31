// Takes its pattern from the file `deck` in its working folder, and ignores its arguments. The file
// has lines of a word and a number:
//   width, height     the first two extents of a grid of three, whose first axis is the fastest
//   heavy AXIS        this axis has ten times the bytes
//   crash 1           stop the halo after set-up, and abort once there is a file `crash`
//   fail STATUS       end after set-up with this status, by way of MPI_Finalize
//   seconds SECONDS   go on for this long
//   stall 1           make a file `stall` after MPI_Init
// With DECK_OFFSET=N in its environment, each rank also sends to the one N further on.

#include <fcntl.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { kBytes = 20000, kSteps = 4 };

static int setting(const char* wanted, int otherwise) {
  FILE* const file = fopen("deck", "r");
  char name[32];
  for (int value = 0; fscanf(file, "%31s %d", name, &value) == 2;) {
    if (strcmp(name, wanted) == 0) otherwise = value;
  }
  fclose(file);
  return otherwise;
}

static void shift(int to, int from, int bytes) {
  static char out[10 * kBytes], in[10 * kBytes];
  MPI_Sendrecv(out, bytes, MPI_CHAR, to, 0, in, bytes, MPI_CHAR, from, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
}

static void exchange_halos(int rank, const int* extents, int heavy) {
  for (int axis = 0, stride = 1; axis < 3; stride *= extents[axis], ++axis) {
    const int place = rank / stride % extents[axis];
    const int below = place > 0 ? rank - stride : MPI_PROC_NULL;
    const int above = place < extents[axis] - 1 ? rank + stride : MPI_PROC_NULL;
    shift(above, below, axis == heavy ? 10 * kBytes : kBytes);
    shift(below, above, axis == heavy ? 10 * kBytes : kBytes);
  }
}

static int unseen_offset(void) {
  const char* const text = getenv("DECK_OFFSET");
  return text != NULL ? atoi(text) : 0;
}

int main(int argc, char** argv) {
  int rank = 0;
  int size = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  const int width = setting("width", 4), height = setting("height", size / width);
  const int extents[3] = {width, height, size / width / height};
  const int heavy = setting("heavy", -1);
  const int steps = kSteps + 10 * setting("seconds", 0), offset = unseen_offset();
  if (rank == 0 && setting("stall", 0)) close(creat("stall", 0600));
  for (int step = 0; step < steps; ++step) {
    exchange_halos(rank, extents, heavy);
    if (offset > 0) shift((rank + offset) % size, (rank + size - offset) % size, 5 * kBytes);
    if (steps > kSteps) usleep(100000);
  }
  while (setting("crash", 0)) {
    MPI_Barrier(MPI_COMM_WORLD);
    usleep(100000);
    if (rank == 0 && access("crash", F_OK) == 0) MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
  return setting("fail", 0);
}
