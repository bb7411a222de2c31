#pragma once

#include <string>
#include <vector>

namespace georank::cli {

/// The file that running `name` would start, found on PATH if need be. Empty if there is none.
std::string find_program(const std::string& name);

/// The MPIs that this installation has a shim for.
std::vector<std::string> installed_mpis();

/// The library for the `mpi` setting, or without one the library that serves any MPI. Empty if it
/// is not installed.
std::string find_shim(const std::string& mpi);

/// All that the system's dynamic loader prints when it is run with these arguments.
std::string output_by_loader(std::vector<std::string> words);

bool is_open_mpi_launcher(const std::string& program);

}  // namespace georank::cli
