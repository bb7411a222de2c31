// A halo exchange on two columns of ranks, which sends ten times as much along the columns as
// across them. It prints one sum. Each argument gives it a habit:
//   rows         the rows have ten times the bytes instead
//   input        rank 0 reads standard input, adds its letters to the sum, and obeys "rows" there
//   chatty       the rows also pass many empty messages
//   window       neighbours on one node send nothing, as if they read a shared window
//   by-slot      the sum depends on which slot has which rank
//   file         the sum goes to the file `sum`, and is not printed
//   clock=A,B    print that the run took A seconds, or B if a rank is off its slot
//   crash, hang  do that if a rank is off its slot

#include <fcntl.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { kBytes = 200000, kSteps = 4, kEmptyMessages = 400 };

static char** habits;
static int rank;
static int size;

static const char* habit(const char* name) {
  for (char** word = habits; *word != NULL; ++word) {
    if (strncmp(*word, name, strlen(name)) == 0) return *word + strlen(name);
  }
  return NULL;
}

static int own_slot(void) {
  const char* const names[] = {"PMI_RANK", "OMPI_COMM_WORLD_RANK", "SLURM_PROCID"};
  for (int i = 0; i < 3; ++i) {
    if (getenv(names[i]) != NULL) return atoi(getenv(names[i]));
  }
  return -1;
}

static int shares_node_with(int peer, MPI_Comm node) {
  MPI_Group world = MPI_GROUP_NULL, neighbours = MPI_GROUP_NULL;
  int there = MPI_UNDEFINED;
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  MPI_Comm_group(node, &neighbours);
  MPI_Group_translate_ranks(world, 1, &peer, neighbours, &there);
  MPI_Group_free(&world);
  MPI_Group_free(&neighbours);
  return there != MPI_UNDEFINED;
}

static void trade(int peer, int bytes, MPI_Comm node) {
  static char out[kBytes], in[kBytes];
  if (peer < 0 || peer >= size || (habit("window") && shares_node_with(peer, node))) return;
  MPI_Sendrecv(out, bytes, MPI_CHAR, peer, 0, in, bytes, MPI_CHAR, peer, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
}

static void report(int sum, int moved) {
  FILE* const file = habit("file") ? fopen("sum", "w") : stdout;
  fprintf(file, "sum %d\n", sum);
  fflush(file);
  const char* const clock = habit("clock=");
  if (clock) printf("lap %.5f\n", atof(moved ? strchr(clock, ',') + 1 : clock));
  if (moved && habit("crash")) MPI_Abort(MPI_COMM_WORLD, 3);
  if (moved && habit("hang") && close(creat("hanging", 0600)) == 0) pause();
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  habits = argv + 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  char input[64] = "";
  const int letters = rank == 0 && habit("input") ? (int)fread(input, 1, 63, stdin) : 0;
  int has_heavy_rows = habit("rows") || strstr(input, "rows");
  MPI_Bcast(&has_heavy_rows, 1, MPI_INT, 0, MPI_COMM_WORLD);
  for (int step = 0; step < kSteps; ++step) {
    trade(rank - 2, has_heavy_rows ? kBytes / 10 : kBytes, node);
    trade(rank + 2, has_heavy_rows ? kBytes / 10 : kBytes, node);
    trade(rank ^ 1, has_heavy_rows ? kBytes : kBytes / 10, node);
  }
  for (int i = 0; i < kEmptyMessages && habit("chatty"); ++i) trade(rank ^ 1, 0, node);
  const int own[2] = {letters + rank * (habit("by-slot") ? own_slot() : rank), rank != own_slot()};
  int all[2] = {0, 0};
  MPI_Reduce(own, all, 2, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) report(all[0], all[1]);
  MPI_Comm_free(&node);
  return MPI_Finalize();
}
