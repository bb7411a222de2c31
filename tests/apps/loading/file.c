// Writes a file in rank order and reads it back. MPI does that with PMPI_ calls of its own.

#include "../observe.h"

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  begin_observing();
  MPI_File file = MPI_FILE_NULL;
  MPI_File_open(MPI_COMM_WORLD, "ranks.bin",
                MPI_MODE_CREATE | MPI_MODE_RDWR | MPI_MODE_DELETE_ON_CLOSE, MPI_INFO_NULL, &file);
  MPI_File_write_ordered(file, &rank, 1, MPI_INT, MPI_STATUS_IGNORE);
  MPI_File_sync(file);
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_File_sync(file);
  int ranks[kMostRanks];
  MPI_File_read_at_all(file, 0, ranks, size, MPI_INT, MPI_STATUS_IGNORE);
  see_list("read", ranks, size);
  MPI_File_close(&file);
  return MPI_Finalize();
}
