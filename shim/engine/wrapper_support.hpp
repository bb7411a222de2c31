#pragma once

// All that the generated wrappers refer to.

#include <mpi.h>

#include <cstdint>
#include <span>

#include "shim/engine/fortran.hpp"
#include "shim/engine/job/failure_hint.hpp"
#include "shim/engine/lifecycle/startup.hpp"
#include "shim/engine/topology/constructors.hpp"
#include "shim/engine/traffic/events.hpp"
#include "shim/engine/traffic/shortcut.hpp"
#include "shim/engine/world/callbacks.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {

using traffic::Events;
using traffic::Same;

/// The address of the handle that a free is about to free, from a C pointer or a Fortran array.
template <class Handle>
class FirstHandle {
 public:
  explicit FirstHandle(const Handle* address) : address_(address) {}
  explicit FirstHandle(const fortran::Handles<Handle>& handles)
      : converted_(handles[0]), address_(&converted_) {}
  FirstHandle(const FirstHandle&) = delete;
  FirstHandle& operator=(const FirstHandle&) = delete;

  operator const Handle*() const { return address_; }

 private:
  Handle converted_{};
  const Handle* address_;
};

struct Wrapper {
  const char* symbol;
  void* function;
  /// Where the wrapper finds the definition that it passes the call on to.
  void** next;
};

/// Sorted by symbol.
std::span<const Wrapper> wrappers();

/// The front has the same one if it is from the same build.
std::uint32_t symbols_checksum();

}  // namespace georank::shim
