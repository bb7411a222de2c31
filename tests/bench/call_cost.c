// The cost of the shim for each call, on two ranks. Short bursts through MPI_ and through PMPI_,
// which passes the shim by, alternate within one run. Prints the median of each and of their ratio.

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { kBursts = 2001, kRounds = 200, kWindow = 64 };

typedef struct {
  int (*send)(const void*, int, MPI_Datatype, int, int, MPI_Comm);
  int (*receive)(void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Status*);
  int (*start_send)(const void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*);
  int (*start_receive)(void*, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request*);
} Calls;

// Each of these returns the number of messages.
static int ping_pong(const Calls* calls, int rank) {
  double value = 0;
  for (int i = 0; i < 2 * kRounds; ++i) {
    if (i % 2 == rank) {
      calls->send(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD);
    } else {
      calls->receive(&value, 1, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
  }
  return 2 * kRounds;
}

static int stream(const Calls* calls, int rank) {
  static double values[kWindow];
  MPI_Request requests[kWindow];
  MPI_Status statuses[kWindow];
  for (int round = 0; round < 8; ++round) {
    for (int i = 0; i < kWindow; ++i) {
      if (rank == 0) {
        calls->start_send(&values[i], 1, MPI_DOUBLE, 1, 0, MPI_COMM_WORLD, &requests[i]);
      }
      if (rank == 1) {
        calls->start_receive(&values[i], 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, &requests[i]);
      }
    }
    PMPI_Waitall(kWindow, requests, statuses);
    PMPI_Barrier(MPI_COMM_WORLD);
  }
  return 8 * kWindow;
}

static int ascending(const void* a, const void* b) {
  return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

static void measure(const char* name, int (*burst)(const Calls*, int), int rank) {
  const Calls calls[2] = {{PMPI_Send, PMPI_Recv, PMPI_Isend, PMPI_Irecv},
                          {MPI_Send, MPI_Recv, MPI_Isend, MPI_Irecv}};
  static double results[3][kBursts];
  for (int i = 0; i < kBursts; ++i) {
    for (int turn = 0; turn < 2; ++turn) {
      const int way = (i + turn) % 2;
      PMPI_Barrier(MPI_COMM_WORLD);
      const double start = PMPI_Wtime();
      const int messages = burst(&calls[way], rank);
      results[way][i] = 1e9 * (PMPI_Wtime() - start) / messages;
    }
    results[2][i] = results[1][i] / results[0][i];
  }
  for (int i = 0; i < 3; ++i) qsort(results[i], kBursts, sizeof(double), ascending);
  if (rank == 0) {
    printf("%s %.1f %.1f %.4f\n", name, results[0][kBursts / 2], results[1][kBursts / 2],
           results[2][kBursts / 2]);
  }
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  // With an argument, the job only starts and ends.
  if (argc == 1) {
    measure("ping-pong", ping_pong, rank);
    measure("stream", stream, rank);
  }
  return MPI_Finalize();
}
