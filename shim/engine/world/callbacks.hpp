#pragma once

namespace georank::shim {

/// An attribute's copy or delete function, or an error handler, of any language.
using Callback = void*;

/// How a callback receives the communicator, which is its first argument.
enum class Passing { kByValue, kByAddress, kFortran, kNoCommunicator };

/// A function that calls `callback` with MPI_COMM_WORLD in place of the substitute, and with all
/// other arguments as they came. It first calls `notice`, unless that is null.
Callback hide_substitute(Callback callback, Passing passing, void (*notice)() = nullptr);

}  // namespace georank::shim
