// Legal habits that have nothing to do with placing, and that georank must not punish:
//   subgroups SIZE     consecutive ranks get a communicator by MPI_Comm_create_group, and a ring
//   paused TIMES BYTES talk along columns; then pause any tool, and talk along rows
//   leave RANK HOW     that rank ends without MPI_Finalize, by exit or by _exit
//   small-files        let no file grow past 320 bytes, standard error included
//   no-reader          have standard error be a pipe whose reader has gone
//   locking            let a thread lock the file "database" again and again during MPI_Init

#include <fcntl.h>
#include <mpi.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define IS(word) (strcmp(argv[1], word) == 0)

static int rank;
static atomic_int has_started;

static void trade(int to, int from, int bytes, MPI_Comm comm) {
  static char data[1 << 20];
  MPI_Sendrecv_replace(data, bytes, MPI_BYTE, to, 0, from, 0, comm, MPI_STATUS_IGNORE);
}

static void ring_in_subgroup(int size) {
  const int place = rank % size;
  MPI_Group all = MPI_GROUP_NULL, part = MPI_GROUP_NULL;
  MPI_Comm row = MPI_COMM_NULL;
  MPI_Comm_group(MPI_COMM_WORLD, &all);
  MPI_Group_range_incl(all, 1, (int[][3]){{rank - place, rank - place + size - 1, 1}}, &part);
  MPI_Comm_create_group(MPI_COMM_WORLD, part, 0, &row);
  trade((place + 1) % size, (place + size - 1) % size, 1 << 20, row);
}

// A lock of an open file conflicts with the process's own fcntl lock, and so shows whether it
// holds.
static void* count_lost_locks(void* lost) {
  while (!has_started) {
    const int file = open("database", O_RDWR);
    struct flock lock = {.l_type = F_WRLCK};
    if (fcntl(file, F_SETLK, &lock) == 0) {
      usleep(20);
      *(int*)lost += fcntl(file, F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
    }
    close(file);
    usleep(20);
  }
  return NULL;
}

int main(int argc, char** argv) {
  pthread_t locker = 0;
  int lost = 0;
  if (IS("locking")) pthread_create(&locker, NULL, count_lost_locks, &lost);
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &(int){0});
  has_started = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (IS("locking") && pthread_join(locker, NULL) == 0) printf("lost %d\n", lost);
  if (IS("subgroups")) {
    ring_in_subgroup(atoi(argv[2]));
    return MPI_Finalize();
  }
  trade(rank ^ 2, rank ^ 2, 1 << 20, MPI_COMM_WORLD);
  if (IS("paused")) {
    MPI_Pcontrol(0);
    for (int i = 0; i < atoi(argv[2]); ++i)
      trade(rank ^ 1, rank ^ 1, atoi(argv[3]), MPI_COMM_WORLD);
  }
  if (IS("leave")) {
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == atoi(argv[2])) (strcmp(argv[3], "exit") == 0 ? exit : _exit)(0);
    sleep(1);
  }
  if (IS("small-files")) {
    dup2(open("errors", O_WRONLY | O_CREAT | O_APPEND, 0600), STDERR_FILENO);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){320, 320});
  }
  int ends[2];
  if (IS("no-reader") && pipe(ends) == 0 && close(ends[0]) == 0) dup2(ends[1], STDERR_FILENO);
  return MPI_Finalize();
}
