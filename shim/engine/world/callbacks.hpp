#pragma once

namespace georank::shim {

/// An attribute's copy or delete function, or an error handler, of any language.
using Callback = void*;

/// How a callback receives its first argument, the communicator.
enum class Passing { kByValue, kByAddress, kFortran };

/// A function that calls `callback` with MPI_COMM_WORLD in place of the substitute, and with all
/// other arguments as they came.
Callback hide_substitute(Callback callback, Passing passing);

}  // namespace georank::shim
