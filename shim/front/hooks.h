#pragma once

// Which MPI the process uses, and where that MPI's own functions are.

#include "shim/front/entries.h"
#include "shim/front/objects.h"

/// The MPI whose calls are led through the shim, or NULL while none is loaded that it is built for.
extern const Mpi* georank_mpi;

/// Its C library.
extern Object georank_c_library;

/// The one MPI that this library serves, or "" if it serves all that were built.
extern const char georank_only_mpi[];

/// Whether this library has outer entries.
static inline bool georank_exports_mpi(void) { return georank_only_mpi[0] != '\0'; }

typedef struct {
  /// Negative if calls of this name need not pass through the shim.
  int hook;
  bool is_profiling;
} Spelling;

Spelling georank_spelling_of(const char* symbol);

/// Whether `object` is the C library of some MPI, or one of its Fortran libraries. Serial stubs are
/// neither.
bool georank_is_c_library(const Object* object);
bool georank_is_fortran_library(const Object* object);

/// If `object` is a library of the process's MPI, makes its symbol table name the inner entries.
/// Every later lookup then finds those, whatever its scope. Returns whether it is such a library.
bool georank_redirect_library(const Objects* objects, const Object* object);
