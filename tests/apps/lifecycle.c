// The ways in which a job starts and ends. The argument names one.

#include <fenv.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "observe.h"

enum { kThreads = 3, kRounds = 20 };

// Each thread sends 4 bytes to the next rank 2 * kRounds times, and leaves its sum in `tag`.
static void* talk(void* tag) {
  int sum = 0;
  for (int round = 0; round < kRounds; ++round) {
    sum += pass_along(rank, MPI_COMM_WORLD, *(int*)tag);
    MPI_Request request = MPI_REQUEST_NULL;
    int value = 0;
    MPI_Send_init(&rank, 1, MPI_INT, next_rank(), *(int*)tag, MPI_COMM_WORLD, &request);
    MPI_Start(&request);
    MPI_Recv(&value, 1, MPI_INT, previous_rank(), *(int*)tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Request_free(&request);
    sum += value;
  }
  *(int*)tag = sum;
  return NULL;
}

static void run_threads(void) {
  pthread_t threads[kThreads];
  int tags[kThreads] = {0, 1, 2};
  for (int i = 0; i < kThreads; ++i) pthread_create(&threads[i], NULL, talk, &tags[i]);
  for (int i = 0; i < kThreads; ++i) pthread_join(threads[i], NULL);
  see_list("sums", tags, kThreads);
}

static void run_fork(void) {
  fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    execlp("sh", "sh", "-c", "echo from the child; exit 3", NULL);
    _exit(1);
  }
  int status = 0;
  waitpid(child, &status, 0);
  SEE(WEXITSTATUS(status));
}

// The children send their ranks to the parents, who print them.
static void run_spawn(const char* program, MPI_Comm bridge) {
  const int is_parent = bridge == MPI_COMM_NULL;
  if (is_parent) {
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    if (MPI_Comm_spawn(program, (char*[]){"spawn", NULL}, size, MPI_INFO_NULL, 1, MPI_COMM_WORLD,
                       &bridge, MPI_ERRCODES_IGNORE) != MPI_SUCCESS) {
      printf("cannot spawn\n");
      return;
    }
  }
  const char* slot = getenv(getenv("PMI_RANK") != NULL ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK");
  int own[2] = {rank, slot != NULL ? (int)strtol(slot, NULL, 10) : -1};
  MPI_Sendrecv_replace(own, 2, MPI_INT, rank, 0, rank, 0, bridge, MPI_STATUS_IGNORE);
  if (is_parent) see_list("child's rank and slot", own, 2);
  MPI_Comm_disconnect(&bridge);
}

#if HAS_MPI_4
static int run_session(int has_world) {
  MPI_Session session = MPI_SESSION_NULL;
  MPI_Group group = MPI_GROUP_NULL;
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
  MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
  MPI_Comm_create_from_group(group, "everyone", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
  int own = 0;
  MPI_Comm_rank(comm, &own);
  printf(has_world ? "rank in the session %d\n" : "rank %d\n", own);
  MPI_Scan(MPI_IN_PLACE, &own, 1, MPI_INT, MPI_SUM, comm);
  SEE(own);
  MPI_Comm_free(&comm);
  MPI_Group_free(&group);
  return MPI_Session_finalize(&session);
}
#endif

static void finalize(void) { MPI_Finalize(); }

int main(int argc, char** argv) {
  const char* mode = argc > 1 ? argv[1] : "";
#if HAS_MPI_4
  if (strcmp(mode, "session") == 0) return run_session(0);
#endif
  if (strcmp(mode, "rounding") == 0) fesetround(FE_UPWARD);
  int provided = 0;
  MPI_Init_thread(&argc, &argv,
                  strcmp(mode, "threads") == 0 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE,
                  &provided);
  MPI_Comm parent = MPI_COMM_NULL;
  MPI_Comm_get_parent(&parent);
  if (parent != MPI_COMM_NULL && freopen("/dev/null", "w", stdout) == NULL) return 1;
  begin_observing();
  int* program = NULL;
  int is_set = 0;
  MPI_Comm_get_attr(MPI_COMM_WORLD, MPI_APPNUM, &program, &is_set);
  printf("program %d, %s, thread level %d\n", is_set ? *program : -1, mode, provided);

  char line[100] = "";
  if (strcmp(mode, "stdin") == 0 && rank == 0 && fgets(line, sizeof line, stdin) != NULL) {
    printf("read %s", line);
  }
  if (strcmp(mode, "rounding") == 0) {
    SEE(fegetround() == FE_UPWARD);
    SEE(fetestexcept(FE_INVALID | FE_DIVBYZERO));
  }
  if (strcmp(mode, "threads") == 0) run_threads();
  if (strcmp(mode, "fork") == 0) run_fork();
  if (strcmp(mode, "spawn") == 0) run_spawn(argv[0], parent);
  if (strcmp(mode, "abort") == 0 && rank == 1) MPI_Abort(MPI_COMM_WORLD, 7);
  if (strcmp(mode, "chdir") == 0) SEE(chdir("/"));
#if HAS_MPI_4
  if (strcmp(mode, "world-and-session") == 0) run_session(1);
  MPI_Session left_open = MPI_SESSION_NULL;
  if (strcmp(mode, "open-session") == 0) {
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &left_open);
    SEE(pass_along(rank, MPI_COMM_WORLD, 0));
  }
#endif
  see_members("world", MPI_COMM_WORLD);
  return strcmp(mode, "atexit") == 0 ? atexit(finalize) : MPI_Finalize();
}
