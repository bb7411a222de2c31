#include "shim/engine/world/implementation.hpp"

#include <mpi.h>

#include "core/collectives/mpi_library.hpp"

namespace georank::shim::implementation {

const std::string& version() {
  static const auto* const kText = [] {
    std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
    int size = 0;
    PMPI_Get_library_version(text.data(), &size);
    return new std::string(text, 0, text.find('\0'));
  }();
  return *kText;
}

int open_mpi_version() {
#if defined(MPI_ABI) || defined(OPEN_MPI)
  static const int kVersion = open_mpi_version_in(version());
#endif
#if defined(MPI_ABI)
  return kVersion;
#elif defined(OPEN_MPI)
  // A vendor may have put its own name into the text.
  return kVersion > 0 ? kVersion : OMPI_MAJOR_VERSION;
#else
  return 0;
#endif
}

bool has_long_fortran_integers() {
#if defined(OPEN_MPI) && !defined(MPI_ABI)
  int bytes = 0;
  PMPI_Type_size(MPI_INTEGER, &bytes);
  return bytes > static_cast<int>(sizeof(int));
#else
  // MPICH's handle for that type holds its size, so the one that this was built with may be wrong.
  const auto has = [](const char* flag) { return version().find(flag) != std::string::npos; };
  return has("-fdefault-integer-8") || has(" -i8");
#endif
}

}  // namespace georank::shim::implementation
