#pragma once

#include <string>

namespace georank::cli {

/// What the shim makes of a program.
struct Inspection {
  /// The MPI's family and its library. Empty if the program loads none before it runs.
  std::string mpi;
  /// Why no rank would move, or nothing.
  std::string cause;
};

/// Has the loader load the program with the shim, which answers and ends it before any of its code
/// has run. A Python interpreter imports mpi4py first, without starting MPI. This changes the
/// environment.
Inspection inspect(const std::string& shim, const std::string& program);

}  // namespace georank::cli
