#pragma once

#include <string>
#include <vector>

namespace georank::cli {

struct ShimChoice {
  /// openmpi or mpich. Empty if it cannot be told.
  std::string mpi;
  /// How that was decided, or why it could not be.
  std::string reason;
  /// Empty if no shim for that MPI is installed.
  std::string path;
};

/// The file that running `name` would start, found on PATH if need be. Empty if there is none.
std::string find_program(const std::string& name);

/// The MPIs that this installation has a shim for.
std::vector<std::string> installed_mpis();

/// Goes by the `mpi` setting, the program's libraries, the launcher, or the only shim there is.
ShimChoice choose_shim(const std::string& setting, const std::string& program);

}  // namespace georank::cli
