#include "shim/engine/lifecycle/own_runtime.hpp"

#include <atomic>

#include "core/slots/runtimes.hpp"
#include "shim/engine/job/front.hpp"

namespace georank::shim {
namespace {

std::atomic<int> first_runtime = kNoRuntime;

void note_runtime(int runtime) {
  int kept = first_runtime;
  while (runtime != kNoRuntime && (kept == kNoRuntime || runtime < kept) &&
         !first_runtime.compare_exchange_weak(kept, runtime)) {
  }
}

void note_reference(const char* file, const char* symbol) {
  note_runtime(symbol != nullptr ? runtime_of_symbol(file, symbol) : runtime_of_file(file));
}

}  // namespace

int find_own_runtime() {
  front->watch_references(note_reference);
  return first_runtime;
}

}  // namespace georank::shim
