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
#if defined(MPI_ABI)
  static const int kVersion = open_mpi_version_in(version());
  return kVersion;
#elif defined(OPEN_MPI)
  return OMPI_MAJOR_VERSION;
#else
  return 0;
#endif
}

}  // namespace georank::shim::implementation
