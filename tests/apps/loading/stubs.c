// MPI for one process, as serial builds of solvers bring it.

int MPI_Init(int* argc, char*** argv) {
  (void)argc, (void)argv;
  return 0;
}

int MPI_Comm_size(int comm, int* size) {
  *size = comm;
  return 0;
}
