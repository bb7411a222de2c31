#pragma once

#include <string>
#include <vector>

namespace georank::cli {

struct ShimChoice {
  /// openmpi, mpich, abi or any.
  std::string mpi;
  /// How that was decided.
  std::string reason;
  /// Empty if no shim for that MPI is installed.
  std::string path;
};

/// The file that running `name` would start, found on PATH if need be. Empty if there is none.
std::string find_program(const std::string& name);

/// The MPIs that this installation has a shim for.
std::vector<std::string> installed_mpis();

/// Goes by the `mpi` setting or the program's libraries. A script or a launcher gets the library
/// that serves any MPI.
ShimChoice choose_shim(const std::string& setting, const std::string& program);

bool is_open_mpi_launcher(const std::string& program);

}  // namespace georank::cli
