#pragma once

// What the front and the engine offer each other. The engine exports one function, georank_engine.

#include <stdint.h>

// The roll call follows MPI_Init in every job that was not spawned. It is one MPI_Iallreduce on
// MPI_COMM_WORLD, for the MPI_MAX of an MPI_INT: 0 from a rank that has its engine, 1 if its
// program is excluded, and INT_MAX less its rank from one that has only the front. Unless the
// result is 0, georank does nothing more.

/// MPI_Init lets all ranks go at about one time, so a longer wait is for one without the shim. The
/// lowest rank gives up first, which keeps that to one message.
static inline int georank_roll_call_seconds(int rank, int size) {
  return 30 + size / 100 + 2 * (rank < 10 ? rank : 10);
}

/// A collective cannot be called off, so the job cannot go on without georank.
#define GEORANK_NO_ANSWER                                                                          \
  "some ranks do not answer, so the shim is not preloaded on all of them; start the program with " \
  "georank run, or pass LD_PRELOAD to every node"

struct GeorankFront {
  /// The address at which MPI's Fortran library has a variable, or null.
  void* (*fortran_variable)(const char* name);
  /// Start-up is over, and the world keeps the launcher's order.
  void (*world_stays)(void);  // NOLINT(modernize-redundant-void-arg): C reads this too
  /// The roll call has failed, or there is another `cause`, which the front then tells. All further
  /// calls go to MPI as they come, as on a rank that has no engine.
  void (*stand_down)(const char* cause);
  /// Visits the file name of each loaded object, with a null symbol and then with each symbol that
  /// it needs from another, and from then on those of each new object. A further call only makes up
  /// for objects that came unseen. Any thread may call `visit`, which must not load anything.
  void (*watch_references)(void (*visit)(const char* file, const char* symbol));
};

struct GeorankEngine {
  /// Of the symbols that the engine was generated from.
  uint32_t checksum;
  /// The wrapper for a symbol, which will pass its calls on to `next`. It is `next` itself if the
  /// symbol needs no wrapper.
  void* (*wrapper_for)(const char* symbol, void* next);
  /// Says why ranks must not move, in this run if they have not yet, and in later ones.
  void (*note_obstacle)(const char* cause);
  /// The same for a call that is about to pass the shim by. Ends the job if ranks have moved.
  void (*note_bypass)(const char* cause);
};
