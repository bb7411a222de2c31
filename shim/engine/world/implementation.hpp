#pragma once

#include <string>
#include <string_view>

/// Which MPI runs this process. An engine serves many, so it asks at run time.
namespace georank::shim::implementation {

/// The text of MPI_Get_library_version.
const std::string& version();

/// The major version if this is Open MPI, and else 0.
int open_mpi_version();

/// Whether the library was built for Fortran integers of 8 bytes, which the wrappers cannot read.
bool has_long_fortran_integers();

inline bool is_open_mpi() { return open_mpi_version() > 0; }

/// As in the logs. Whatever is not Open MPI is taken to descend from MPICH.
inline std::string_view name() { return is_open_mpi() ? "openmpi" : "mpich"; }

}  // namespace georank::shim::implementation
