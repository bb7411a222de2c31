#pragma once

// What the front and the engine offer each other. The engine exports one function, georank_engine.

#include <stdint.h>

struct GeorankFront {
  /// The address at which MPI's Fortran library has a variable, or null.
  void* (*fortran_variable)(const char* name);
  /// Start-up is over, and the world keeps the launcher's order.
  void (*world_stays)(void);  // NOLINT(modernize-redundant-void-arg): C reads this too
  /// Visits the file name of each loaded object, with a null symbol and then with each symbol that
  /// it needs from another. `visit` must not load or unload anything.
  void (*visit_references)(void (*visit)(void* context, const char* file, const char* symbol),
                           void* context);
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
