// A plugin whose constructor waits for a thread that calls MPI.

#include <mpi.h>
#include <pthread.h>

static void* ask(void* size) {
  MPI_Comm_size(MPI_COMM_SELF, size);
  return NULL;
}

__attribute__((constructor)) static void start(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, ask, &(int){0});
  pthread_join(thread, NULL);
}
