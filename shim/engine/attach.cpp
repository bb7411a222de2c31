// The two functions that the front calls.

#include <cstdio>
#include <cstdlib>

#include "shim/engine/job/job.hpp"
#include "shim/engine/wrapper_support.hpp"

/// `obstacle` says why ranks must not move, or is null.
extern "C" [[gnu::visibility("default")]] void georank_attach(int entries, const char* obstacle) {
  if (entries != georank::length(georank::shim::wrappers())) {
    std::fputs("georank: error: the shim and its engine are from different builds; install again\n",
               stderr);
    std::_Exit(1);
  }
  if (obstacle != nullptr) georank::shim::note_obstacle(obstacle);
}

extern "C" [[gnu::visibility("default")]] void* georank_wrapper(int index, void* next) {
  const georank::shim::Wrapper& wrapper = georank::shim::wrappers()[index];
  __atomic_store_n(wrapper.next, next, __ATOMIC_RELEASE);
  return wrapper.function;
}
