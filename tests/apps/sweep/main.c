// On four ranks, makes a communicator with every constructor, a window and a file on each of those,
// and every call that moves data on all of them. Prints what it has sent, by its own count.
//
// usage: sweep world|reversed [CONSTRUCTOR]
// The first word names the parent.

#include <dlfcn.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

#include "tests/apps/sweep/sweep.h"

// MPICH spins in this function of UCX's, and with more ranks than cores the sweep would take hours.
unsigned ucp_worker_progress(void* worker) {
  static unsigned (*next)(void*);
  if (next == NULL) *(void**)&next = dlsym(RTLD_NEXT, "ucp_worker_progress");
  const unsigned events = next(worker);
  if (events == 0) sched_yield();
  return events;
}

static int sweep_window(const WinMaker* maker, MPI_Comm on, int seed) {
  if (maker->make(on, &window) != MPI_SUCCESS) return 0;
  MPI_Win_set_errhandler(window, MPI_ERRORS_RETURN);
  MPI_Aint start = 0;
  if (strstr(maker->name, "dynamic") != NULL) {
    MPI_Win_attach(window, exposed, sizeof exposed);
    MPI_Get_address(exposed, &start);
  }
  ASIDE(MPI_Allgather(&start, 1, MPI_AINT, window_starts, 1, MPI_AINT, on));
  MPI_Win_lock_all(0, window);
  const int calls = make_calls(kOnWindow, on, seed);
  MPI_Win_unlock_all(window);
  MPI_Barrier(on);
  if (start != 0) MPI_Win_detach(window, exposed);
  MPI_Win_free(&window);
  return calls;
}

static int sweep_file(const FileMaker* maker, MPI_Comm on, int seed) {
  if (maker->make(on, &file) != MPI_SUCCESS) return 0;
  MPI_File_set_size(file, 1 << 16);
  const int calls = make_calls(kOnFile, on, seed);
  MPI_File_close(&file);
  return calls;
}

static void sweep_communicator(const char* name, MPI_Comm made, int seed) {
  MPI_Comm_set_errhandler(made, MPI_ERRORS_RETURN);
  int is_inter = 0, topology = MPI_UNDEFINED;
  MPI_Comm_test_inter(made, &is_inter);
  printf("cases %d %s %d\n", seed, name, make_calls(kOnAnyComm, made, is_inter ? 0 : seed));
  if (is_inter) return;
  MPI_Comm neighborhood = made;
  MPI_Topo_test(made, &topology);
  if (topology == MPI_UNDEFINED) make_ladder(made, 0, &neighborhood);
  printf("cases %d %s+topology %d\n", seed, name,
         make_calls(kOnIntracomm, made, seed) + make_calls(kOnTopology, neighborhood, seed));
  if (neighborhood != made) MPI_Comm_free(&neighborhood);
  for (const WinMaker* maker = kWinMakers; maker->name != NULL; ++maker) {
    printf("cases %d %s %d\n", seed, maker->name, sweep_window(maker, made, seed));
  }
  for (const FileMaker* maker = kFileMakers; maker->name != NULL; ++maker) {
    printf("cases %d %s %d\n", seed, maker->name, sweep_file(maker, made, seed));
  }
}

// Open MPI 4.1 mixes up the shared memory of windows that two groups make at the same time.
static int turn_of(MPI_Comm made, MPI_Comm parent) {
  if (made == MPI_COMM_NULL) return -1;
  int is_inter = 0, turn = place_in(parent);
  MPI_Comm_test_inter(made, &is_inter);
  if (is_inter) return 0;
  ASIDE(MPI_Bcast(&turn, 1, MPI_INT, 0, made));
  return turn;
}

int main(int argc, char** argv) {
  static char buffered[1 << 16];
  MPI_Init(&argc, &argv);
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
  MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
  MPI_Buffer_attach(buffered, sizeof buffered);
  program = argv[0];
  MPI_Comm parent = MPI_COMM_WORLD;
  if (strcmp(argv[1], "child") == 0) {
    MPI_Comm_get_parent(&parent);
    MPI_Comm_set_errhandler(parent, MPI_ERRORS_RETURN);
    make_calls(kOnAnyComm, parent, 0);
    MPI_Comm_disconnect(&parent);
    return MPI_Finalize();
  }
  if (strcmp(argv[1], "reversed") == 0) MPI_Comm_split(parent, 0, -place_in(parent), &parent);
  printf("missing %s\n", kWithoutRecipe);
  sweep_communicator("parent", parent, 0);
  for (const CommMaker* maker = kCommMakers; maker->name != NULL; ++maker) {
    if (argc > 2 && strcmp(argv[2], maker->name) != 0) continue;
    MPI_Comm made = MPI_COMM_NULL;
    const int seed = 1 + (int)(maker - kCommMakers);
    if (maker->make(parent, &made) != MPI_SUCCESS) printf("refused %s\n", maker->name);
    const int own_turn = turn_of(made, parent);
    for (int turn = 0; turn < 4; ++turn) {
      if (turn == own_turn) sweep_communicator(maker->name, made, seed);
      MPI_Barrier(parent);
    }
    if (made == MPI_COMM_NULL) continue;
    (strstr(maker->name, "spawn") != NULL ? MPI_Comm_disconnect : MPI_Comm_free)(&made);
  }
  print_counts();
  return MPI_Finalize();
}
