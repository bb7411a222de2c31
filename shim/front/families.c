#include "shim/front/families.h"

#include <string.h>

// From Open MPI 6, libmpi takes its objects from a second library.
static bool defines_or_uses(const Object* library, const char* name) {
  const size_t count = georank_symbol_count(library);
  for (size_t i = 0; i < count; ++i) {
    if (strcmp(library->strings + library->symbols[i].st_name, name) == 0) return true;
  }
  return false;
}

const char* georank_family_of(const Object* library) {
  // The standard fixes this name, and behind it may be either of the others.
  if (strncmp(library->soname, "libmpi_abi.", strlen("libmpi_abi.")) == 0) return "abi";
  if (defines_or_uses(library, "ompi_mpi_comm_world")) return "openmpi";
  return georank_symbol_in(library, "MPIR_Dup_fn") != NULL ? "mpich" : NULL;
}

const char* georank_title_of(const char* family) {
  if (strcmp(family, "abi") == 0) return "the standard ABI";
  return strcmp(family, "openmpi") == 0 ? "Open MPI" : "MPICH";
}
