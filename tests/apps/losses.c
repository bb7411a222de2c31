// A time loop that loses time in ways that placing cannot mend. It prints its own seconds.
//
//   losses spin MS [THREADS]    each thread of each rank works for 20 steps of MS milliseconds
//   losses sleep MS RANK...     the ranks sleep instead, and those named three times as long
//   losses unbind               undoes the launcher's binding once MPI has started
//   losses mesh PX PY PZ        a halo exchange on a mesh of 48 x 96 x 192 cells, x fastest

#include <mpi.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { kSteps = 20, kMostThreads = 8 };

static double seconds_of_step;

static double own_cpu_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void spin(double seconds) {
  for (const double end = own_cpu_seconds() + seconds; own_cpu_seconds() < end;) continue;
}

// As in a pool of OpenMP's, the thread stays once its work is done.
static void* help(void* unused) {
  spin(kSteps * seconds_of_step);
  pause();
  return unused;
}

static void exchange_faces(int rank, char** extents) {
  static double face[96 * 192];
  const int mesh[3] = {48, 96, 192};
  int block = 1;
  for (int axis = 0; axis < 3; ++axis) block *= mesh[axis] / atoi(extents[axis]);
  for (int axis = 0, stride = 1; axis < 3; stride *= atoi(extents[axis++])) {
    const int extent = atoi(extents[axis]), place = rank / stride % extent;
    const int peers[2] = {place > 0 ? rank - stride : MPI_PROC_NULL,
                          place + 1 < extent ? rank + stride : MPI_PROC_NULL};
    for (int side = 0; side < 2; ++side) {
      MPI_Sendrecv_replace(face, block / (mesh[axis] / extent), MPI_DOUBLE, peers[side], 0,
                           peers[1 - side], 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
  }
}

int main(int argc, char** argv) {
  int rank = 0, level = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  const int spins = strcmp(argv[1], "spin") == 0, sleeps = strcmp(argv[1], "sleep") == 0;
  if (spins || sleeps) seconds_of_step = atof(argv[2]) / 1000;
  for (int i = 3; sleeps && i < argc; ++i) seconds_of_step *= atoi(argv[i]) == rank ? 3 : 1;
  pthread_t threads[kMostThreads];
  for (int i = 1; spins && argc > 3 && i < atoi(argv[3]); ++i)
    pthread_create(&threads[i], NULL, help, NULL);
  if (strcmp(argv[1], "unbind") == 0) {
    cpu_set_t all;
    memset(&all, 0xff, sizeof all);
    sched_setaffinity(0, sizeof all, &all);
  }
  const double start = MPI_Wtime();
  for (int step = 0; step < kSteps; ++step) {
    if (spins) spin(seconds_of_step);
    if (sleeps) usleep((useconds_t)(1e6 * seconds_of_step));
    strcmp(argv[1], "mesh") == 0 ? exchange_faces(rank, argv + 2)
                                 : (void)MPI_Barrier(MPI_COMM_WORLD);
  }
  if (rank == 0) printf("seconds %.3f\n", MPI_Wtime() - start);
  return MPI_Finalize();
}
