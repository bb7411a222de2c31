#include "shim/engine/lifecycle/own_runtime.hpp"

#include <atomic>
#include <cerrno>

#include "core/io/file_guard.hpp"
#include "core/io/input_file.hpp"
#include "core/learn/command.hpp"
#include "core/slots/runtimes.hpp"
#include "shim/engine/job/front.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {
namespace {

std::atomic<int> first_runtime = kNoRuntime;
std::atomic<bool> has_gpu_library = false;

void note_runtime(int runtime) {
  int kept = first_runtime;
  while (runtime != kNoRuntime && (kept == kNoRuntime || runtime < kept) &&
         !first_runtime.compare_exchange_weak(kept, runtime)) {
  }
}

void note_reference(const char* file, const char* symbol) {
  note_runtime(symbol != nullptr ? runtime_of_symbol(file, symbol) : runtime_of_file(file));
  if (symbol == nullptr && is_gpu_library(file)) has_gpu_library = true;
}

/// mpi4py starts MPI when it is imported, which may be before a framework is.
int runtime_of_own_script() {
  constexpr std::size_t kMostBytes = 1 << 16;
  if (!std::string_view(program_invocation_short_name).starts_with("python")) return kNoRuntime;
  return FileGuard::patient().run([path = Command::of_this_process().path] {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return kNoRuntime;
    InputFile file(path);
    std::string text(kMostBytes, '\0');
    text.resize(file ? std::max<ssize_t>(file.read(text), 0) : 0);
    return runtime_of_script(text);
  });
}

}  // namespace

int find_own_runtime() {
  static const int kOfScript = runtime_of_own_script();
  note_runtime(world::has_early_session ? kEarlySession : kOfScript);
  front->watch_references(note_reference);
  return first_runtime;
}

bool has_loaded_gpu_library() { return has_gpu_library; }

}  // namespace georank::shim
