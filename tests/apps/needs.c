// Ranks that need more of their slots than a place in the network. Each trades heavy messages with
// the rank half of the job away, which tempts a move, and prints "rank R" and "wrong 0" or "wrong
// 1".
//
// usage: needs ITEM...
//   busy:MASK:MILLISECONDS   the ranks whose bits are in MASK work this long
//   fat:MASK:MEGABYTES       they hold this much memory
//   write:MASK:MEGABYTES     they write this much
//   read:MASK:NUMBER         they are wrong unless standard input has this number
//   checkpoint               a rank is wrong if it does not find the file that it left last time
//   load:LIBRARY             open this after MPI_Init, and close it
//   die:WHEN                 be killed "always", or if "moved" to a slot of another number
// With WITH_PMIX, WITH_SHMEM or WITH_SESSION, a rank is wrong if that runtime gives it another
// number.

#include <dlfcn.h>
#include <mpi.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if defined WITH_PMIX
#include <pmix.h>
static int start_runtime(void) {
  pmix_proc_t self;
  return PMIx_Init(&self, NULL, 0) == PMIX_SUCCESS ? (int)self.rank : -1;
}
static void end_runtime(void) { PMIx_Finalize(NULL, 0); }
#elif defined WITH_SHMEM
#include <shmem.h>
static int start_runtime(void) { return shmem_init(), shmem_my_pe(); }
static void end_runtime(void) { shmem_finalize(); }
#elif defined WITH_SESSION
static MPI_Session session;
static MPI_Group group;
__attribute__((constructor)) static void start_session(void) {
  MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
  MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
}
static int start_runtime(void) {
  int rank = 0;
  return MPI_Group_rank(group, &rank), rank;
}
static void end_runtime(void) { MPI_Group_free(&group), MPI_Session_finalize(&session); }
#else
static int start_runtime(void) {
  int rank = 0;
  return MPI_Comm_rank(MPI_COMM_WORLD, &rank), rank;
}
static void end_runtime(void) {}
#endif

static char out[1 << 20], in[1 << 20];
static int rank, is_wrong;

static void hold_memory(int megabytes) {
  volatile char* held = malloc((size_t)megabytes << 20);
  for (size_t i = 0; i < (size_t)megabytes << 20; i += 4096) held[i] = 1;
  free((void*)held);
}

static void write_file(const char* kind, int megabytes) {
  char name[32];
  snprintf(name, sizeof name, "%s.%d", kind, rank);
  is_wrong |= megabytes == 0 && access(name, R_OK) != 0;
  FILE* file = fopen(name, "w");
  for (int i = 0; i < megabytes; ++i) fwrite(out, 1, sizeof out, file);
  fclose(file);
}

static void run_item(const char* item) {
  int mask = 0, value = 0;
  const char* slot = getenv(getenv("PMI_RANK") != NULL ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK");
#define IS_MINE(name) (sscanf(item, name ":%i:%d", &mask, &value) == 2 && (mask >> rank & 1))
  if (IS_MINE("busy")) usleep(1000 * value);
  if (IS_MINE("fat")) hold_memory(value);
  if (IS_MINE("write")) write_file("data", value);
  int number = 0;
  if (IS_MINE("read")) is_wrong |= scanf("%d", &number) != 1 || number != value;
  if (strcmp(item, "checkpoint") == 0) write_file("state", 0);
  if (strncmp(item, "load:", 5) == 0) {
    void* library = dlopen(item + 5, RTLD_NOW);
    is_wrong |= library == NULL || dlclose(library) != 0;
  }
  if (strcmp(item, "die:always") == 0 || (strcmp(item, "die:moved") == 0 && rank != atoi(slot))) {
    raise(SIGKILL);
  }
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int size = 0, has_ended = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  is_wrong = start_runtime() != rank;
  for (int i = 1; i < argc; ++i) run_item(argv[i]);
  // A test changes this between runs, where other arguments would make another job.
  if (getenv("NEEDS") != NULL) run_item(getenv("NEEDS"));
  const int partner = (rank + size / 2) % size;
  MPI_Sendrecv(out, sizeof out, MPI_BYTE, partner, 0, in, sizeof in, MPI_BYTE, partner, 0,
               MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  printf("rank %d\nwrong %d\n", rank, is_wrong);
  fflush(stdout);
  end_runtime();
  MPI_Finalized(&has_ended);
  return has_ended ? 0 : MPI_Finalize();
}
