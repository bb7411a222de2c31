#pragma once

// A family is the MPIs that one engine can be built for. Its name is that in libgeorank-NAME.so.

#include "shim/front/objects.h"

/// The family of an MPI's C library: "openmpi", "mpich" or "abi". NULL if nothing in it tells.
const char* georank_family_of(const Object* library);

/// The family's name in a sentence.
const char* georank_title_of(const char* family);
