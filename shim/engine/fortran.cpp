#include "shim/engine/fortran.hpp"

#include <dlfcn.h>

namespace georank::shim::fortran {
namespace {

void* find_symbol(const char* name) {
  void* const address = dlsym(RTLD_DEFAULT, name);
  dlerror();
  return address;
}

}  // namespace

const void* buffer(const void* argument) {
#ifdef OPEN_MPI
  static const void* const kSentinel = find_symbol("mpi_fortran_in_place_");
  return argument == kSentinel ? MPI_IN_PLACE : argument;
#else
  // MPICH keeps the address of mpif.h's sentinel in a variable. mpi_f08 passes a descriptor, whose
  // first word is the address; but those calls reach the C wrappers, and are counted there.
  static const auto* const kVariable =
      static_cast<const void* const*>(find_symbol("MPIR_F_MPI_IN_PLACE"));
  return kVariable != nullptr && argument == *kVariable ? MPI_IN_PLACE : argument;
#endif
}

}  // namespace georank::shim::fortran
