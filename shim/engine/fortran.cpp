#include "shim/engine/fortran.hpp"

#include <initializer_list>

#include "shim/engine/job/front.hpp"

namespace georank::shim::fortran {
namespace {

const void* find_variable(std::initializer_list<const char*> spellings) {
  for (const char* const name : spellings) {
    if (const void* const address = front->fortran_variable(name)) return address;
  }
  return nullptr;
}

}  // namespace

const void* buffer(const void* argument, bool is_descriptor) {
  if (is_descriptor) argument = *static_cast<const void* const*>(argument);
#ifdef OPEN_MPI
  static const void* const kSentinel =
      find_variable({"mpi_fortran_in_place_", "mpi_fortran_in_place__", "mpi_fortran_in_place",
                     "MPI_FORTRAN_IN_PLACE"});
  return argument == kSentinel ? MPI_IN_PLACE : argument;
#else
  // MPICH keeps the address of mpif.h's sentinel in a variable. The calls of mpi_f08 reach the
  // C wrappers, and are counted there.
  static const auto* const kVariable =
      static_cast<const void* const*>(find_variable({"MPIR_F_MPI_IN_PLACE"}));
  return kVariable != nullptr && argument == *kVariable ? MPI_IN_PLACE : argument;
#endif
}

}  // namespace georank::shim::fortran
