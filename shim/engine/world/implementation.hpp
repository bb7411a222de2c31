#pragma once

#include <string>
#include <string_view>

/// Which MPI runs this process. The engine for the standard ABI learns that only at run time.
namespace georank::shim::implementation {

/// The text of MPI_Get_library_version.
const std::string& version();

/// The major version if this is Open MPI, and else 0.
int open_mpi_version();

inline bool is_open_mpi() { return open_mpi_version() > 0; }

/// As in the logs. Whatever is not Open MPI is taken to descend from MPICH.
inline std::string_view name() { return is_open_mpi() ? "openmpi" : "mpich"; }

}  // namespace georank::shim::implementation
