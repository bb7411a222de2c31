#pragma once

// An MPI that this shim does not serve. Only its MPI_Init is led past the front, for the message.

#include "shim/front/objects.h"

/// Takes a C library that is none of the served MPI's.
void georank_watch_other_mpi(const Objects* objects, const Object* library);

/// The library that is watched, or NULL.
const Object* georank_other_mpi(void);

/// What must take the place of `address` in a reference, or NULL.
void* georank_notice_in_place_of(const void* address);
