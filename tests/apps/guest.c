// Things that a program may do without harm, and that a careless library in it would spoil:
//   ibcast, ibarrier  leave a collective open on all ranks but the first
//   zone              set the time zone after MPI_Init, and print the hour of the epoch
//   cancel            make a call from a thread that has been cancelled, when a snapshot is due
//   splits            make and free communicators of random members, and print the heap's growth
//   hurry             send 100,000 messages of changing types, and then wait 0.5 s for a last one
//   ring              send to one rank for 7 s, and print the number of open descriptors

#include <dirent.h>
#include <malloc.h>
#include <mpi.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define IS(word) (strcmp(argv[1], word) == 0)

static int rank, size;

static void pass_on(int steps) {
  for (int step = 0, value = 0; step < steps; ++step) {
    MPI_Sendrecv_replace(&value, 1, MPI_INT, (rank + 1) % size, 0, (rank + size - 1) % size, 0,
                         MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    usleep(100000);
  }
}

static void print_hour(void) {
  setenv("TZ", "UTC-5", 1);
  struct tm time;
  printf("hour %d\n", localtime_r(&(time_t){0}, &time)->tm_hour);
}

static void* probe_when_cancelled(void* unused) {
  pthread_cancel(pthread_self());
  int has_message = 0;
  MPI_Iprobe(0, 1, MPI_COMM_WORLD, &has_message, MPI_STATUS_IGNORE);
  pthread_testcancel();
  return unused;
}

static void cancel_in_snapshot(void) {
  // UCX opens files when a peer's first long message comes, and cannot be cancelled in that.
  static char bytes[1 << 16];
  MPI_Sendrecv_replace(bytes, sizeof bytes, MPI_CHAR, 1 - rank, 0, 1 - rank, 0, MPI_COMM_WORLD,
                       MPI_STATUS_IGNORE);
  pass_on(2);
  usleep(rank == 0 ? 6500000 : 6000000);
  pthread_t thread;
  pthread_create(&thread, NULL, probe_when_cancelled, NULL);
  pthread_join(thread, NULL);
}

static size_t split_at_random(int times) {
  for (int i = 0; i < times; ++i) {
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, 0, rand(), &part);
    MPI_Allreduce(MPI_IN_PLACE, &(int){0}, 1, MPI_INT, MPI_SUM, part);
    MPI_Comm_free(&part);
  }
  return mallinfo2().uordblks + mallinfo2().hblkhd;
}

static void hurry(void) {
  static char bytes[64];
  for (int round = 1; round <= 10; ++round) {
    // A new type may well get the handle of the last.
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(round, MPI_CHAR, &type);
    MPI_Type_commit(&type);
    for (int i = 0; i < 10000; ++i) {
      if (rank == 0) MPI_Send(bytes, 1 + i % 2, type, 1, 0, MPI_COMM_WORLD);
      if (rank == 1) MPI_Recv(bytes, 64, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Type_free(&type);
  }
  // Rank 0 is inside its call for all of rank 1's sleep.
  if (rank == 0) {
    MPI_Sendrecv(bytes, 0, MPI_CHAR, 1, 0, bytes + 1, 0, MPI_CHAR, 1, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
  } else if (rank == 1) {
    MPI_Recv(bytes, 0, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    usleep(500000);
    MPI_Send(bytes, 0, MPI_CHAR, 0, 0, MPI_COMM_WORLD);
  }
}

static void print_descriptors(void) {
  int count = 0;
  DIR* const open_files = opendir("/proc/self/fd");
  while (readdir(open_files) != NULL) ++count;
  closedir(open_files);
  printf("%d\n", count);
}

int main(int argc, char** argv) {
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &(int){0});
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  static int value;
  MPI_Request request = MPI_REQUEST_NULL;
  if (IS("ibcast") && rank > 0) MPI_Ibcast(&value, 1, MPI_INT, 0, MPI_COMM_WORLD, &request);
  if (IS("ibarrier") && rank > 0) MPI_Ibarrier(MPI_COMM_WORLD, &request);
  if (IS("zone")) print_hour();
  if (IS("cancel")) cancel_in_snapshot();
  if (IS("hurry")) hurry();
  if (IS("splits")) {
    srand(rank + 1);
    const long before = (long)split_at_random(700);
    printf("%ld\n", (long)split_at_random(1000) - before);
  }
  if (IS("ring")) {
    pass_on(70);
    print_descriptors();
  }
  return MPI_Finalize();
}
