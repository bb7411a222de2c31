#include "shim/engine/lifecycle/own_runtime.hpp"

#include "core/slots/runtimes.hpp"
#include "shim/engine/job/front.hpp"

namespace georank::shim {

int find_own_runtime() {
  int first = kNoRuntime;
  const auto visit = [](void* context, const char* file, const char* symbol) {
    int& kept = *static_cast<int*>(context);
    const int found = symbol != nullptr ? runtime_of_symbol(file, symbol) : runtime_of_file(file);
    if (found != kNoRuntime && (kept == kNoRuntime || found < kept)) kept = found;
  };
  front->visit_references(visit, &first);
  return first;
}

}  // namespace georank::shim
