// What the front calls.

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <string_view>
#include <thread>

#include "shim/engine/job/front.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/lifecycle/own_cores.hpp"
#include "shim/engine/wrapper_support.hpp"

namespace georank::shim {
namespace {

void* wrapper_for(const char* symbol, void* next) {
  const auto name = [](const Wrapper& wrapper) { return std::string_view(wrapper.symbol); };
  const auto found = std::ranges::lower_bound(wrappers(), std::string_view(symbol), {}, name);
  if (found == wrappers().end() || name(*found) != symbol) return next;
  __atomic_store_n(found->next, next, __ATOMIC_RELEASE);
  return found->function;
}

void note_obstacle_from_front(const char* cause) {
  on_behalf_of_program([&] { note_obstacle(cause); });
}

void note_bypass(const char* cause) {
  on_behalf_of_program([&] {
    note_obstacle(cause);
    if (!world::is_substituted()) return;
    // Usually every rank gets here. The first one's abort then ends the others before they speak.
    if (!job().root) std::this_thread::sleep_for(std::chrono::seconds(5));
    // Without this, a store would place the next run in the same way, and so end that one too.
    if (auto& root = job().root; root && root->is_recording()) {
      Profile profile{root->machine.slot_count(), std::nullopt, {}};
      profile.program = root->command.program;
      profile.obstacle = cause;
      if (root->profile_keeper) root->profile_keeper->keep(profile);
      if (auto& store = root->store_run) {
        store->record().ending = RunRecord::Ending::kFailed;
        store->keep(profile);
      }
    }
    throw std::runtime_error(std::string(cause) +
                             ". Ranks have moved already, so the job ends before it can compute "
                             "wrongly");
  });
}

}  // namespace
}  // namespace georank::shim

extern "C" [[gnu::visibility("default")]] const GeorankEngine* georank_engine(
    const GeorankFront* front) {
  namespace shim = georank::shim;
  static const GeorankEngine kEngine{shim::symbols_checksum(), shim::wrapper_for,
                                     shim::note_obstacle_from_front, shim::note_bypass};
  shim::front = front;
  shim::note_launchers_binding();
  return &kEngine;
}
