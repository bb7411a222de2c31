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
  // A program that is built with MPICH's header takes these from the library, since release 3.1.
  const bool is_mpich = georank_symbol_in(library, "MPIR_Dup_fn") != NULL &&
                        georank_symbol_in(library, "MPI_UNWEIGHTED") != NULL;
  return is_mpich ? "mpich" : NULL;
}

static const char* version_of(const char* soname) {
  const char* ending = strstr(soname, ".so.");
  return ending != NULL ? ending : "";
}

bool georank_fits(const Mpi* mpi, const Object* library) {
  const char* family = georank_family_of(library);
  const bool is_for_mpich = strcmp(mpi->name, "mpich") == 0;
  // A vendor's MPICH may hide the marks of its family.
  if (family == NULL) return is_for_mpich && strcmp(library->soname, mpi->soname) == 0;
  // MPICH's descendants keep its interface under any name. The others tell theirs by its number.
  return strcmp(family, mpi->name) == 0 &&
         (is_for_mpich || strcmp(version_of(library->soname), version_of(mpi->soname)) == 0);
}

const char* georank_title_of(const char* family) {
  if (strcmp(family, "abi") == 0) return "the standard ABI";
  return strcmp(family, "openmpi") == 0 ? "Open MPI" : "MPICH";
}
