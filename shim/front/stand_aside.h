#pragma once

// What the front says when no engine can say it.

#include "shim/front/objects.h"

/// Prints one warning for the whole job. Under `strict` it is an error, and ends the process.
__attribute__((format(printf, 1, 2))) void georank_stand_aside(const char* format, ...);
/// The same where the ranks have settled which of them is to speak.
__attribute__((format(printf, 2, 3))) void georank_stand_aside_as(bool is_speaker,
                                                                  const char* format, ...);

/// Stands aside, once, for the C library of an MPI that this shim does not serve.
void georank_explain_other_mpi(const Object* library);

/// The absolute path of this library's folder, however it was named. The caller frees it.
char* georank_own_folder(void);

/// The cause that georank_explain_other_mpi tells. The next call overwrites it.
const char* georank_why_not_served(const Object* library);
