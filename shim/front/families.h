#pragma once

// A family is the MPIs that one engine serves. Its name is that in libgeorank-NAME.so.

#include "shim/front/entries.h"
#include "shim/front/objects.h"

/// The family of an MPI's C library: "openmpi", "mpich" or "abi". NULL if nothing in it tells.
const char* georank_family_of(const Object* library);

/// Whether the library has the binary interface that the engine for `mpi` was built with.
bool georank_fits(const Mpi* mpi, const Object* library);

/// The family's name in a sentence.
const char* georank_title_of(const char* family);
