#pragma once

// The programs that include this print what they observe, and start with "rank N".

#include <mpi.h>
#include <stdio.h>

// Open MPI 5 has MPI 4's sessions and persistent collectives, but reports version 3.1.
#if MPI_VERSION >= 4 || (defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION >= 5)
#define HAS_MPI_4 1
#else
#define HAS_MPI_4 0
#endif

enum { kMostRanks = 64 };

static int rank;
static int size;

#define SEE(value) printf("%s = %ld\n", #value, (long)(value))

static inline void see_list(const char* name, const int* values, int count) {
  printf("%s =", name);
  for (int i = 0; i < count; ++i) printf(" %d", values[i]);
  printf("\n");
}

static inline void begin_observing(void) {
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  printf("rank %d\n", rank);
}

// The members' world ranks, once by asking them and once by translation.
static inline void see_members(const char* name, MPI_Comm comm) {
  if (comm == MPI_COMM_NULL) {
    printf("%s is null\n", name);
    return;
  }
  int count = 0;
  int members[kMostRanks];
  int places[kMostRanks];
  MPI_Comm_size(comm, &count);
  MPI_Allgather(&rank, 1, MPI_INT, members, 1, MPI_INT, comm);
  see_list(name, members, count);
  MPI_Group group = MPI_GROUP_NULL;
  MPI_Group world = MPI_GROUP_NULL;
  MPI_Comm_group(comm, &group);
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  for (int i = 0; i < count; ++i) places[i] = i;
  MPI_Group_translate_ranks(group, count, places, world, members);
  see_list(name, members, count);
  MPI_Group_free(&group);
  MPI_Group_free(&world);
}

static inline int next_rank(void) { return (rank + 1) % size; }
static inline int previous_rank(void) { return (rank + size - 1) % size; }

static inline int pass_along(int value, MPI_Comm comm, int tag) {
  MPI_Sendrecv_replace(&value, 1, MPI_INT, next_rank(), tag, previous_rank(), tag, comm,
                       MPI_STATUS_IGNORE);
  return value;
}
