#include "shim/engine/job/failure_hint.hpp"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "core/base/log.hpp"
#include "shim/engine/job/job.hpp"

namespace georank::shim {
namespace {

/// The process that is yet to give the hint, or 0. A forked child is no rank, and gives none.
std::atomic<pid_t> hinting_process{0};

void hint_at_exit(int status, void* /*argument*/) {
  if (status != 0 && job().is_active) hint_at_failure();
}

}  // namespace

void note_that_ranks_moved() {
  // The setting has no effect on a mapping that the user gave.
  if (job().options.method.moves_whole_nodes || !job().options.mapping.empty()) return;
  if (hinting_process.exchange(getpid()) == 0) on_exit(hint_at_exit, nullptr);
}

void hint_at_failure() noexcept {
  if (hinting_process.exchange(0) != getpid()) return;
  // Often every rank fails alike. Slot 0's end then stops the others before they repeat this.
  if (!job().root) std::this_thread::sleep_for(std::chrono::milliseconds(500));
  log::warn(
      "the job fails after its ranks were moved; if the program needs consecutive ranks on each "
      "node, set GEORANK_MOVE=nodes");
}

}  // namespace georank::shim
