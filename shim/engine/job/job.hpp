#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "core/machine/adapters.hpp"
#include "core/run/run.hpp"
#include "core/settings/options.hpp"
#include "shim/engine/exchange/collective.hpp"
#include "shim/engine/job/own_thread_state.hpp"

namespace georank::shim {

/// What start-up settles for the rest of the run.
struct Job {
  /// Why ranks must not move, as this process sees it. Any thread may find one at any time, so it
  /// is reached through note_obstacle and current_obstacle.
  std::string obstacle;

  /// True between MPI_Init and MPI_Finalize, in a job that was not spawned.
  bool is_active = false;
  /// When MPI started, in nanoseconds on the monotonic clock.
  std::int64_t start_time = 0;
  /// The known runtime that this process used at start-up.
  int runtime = kNoRuntime;
  /// Every rank has the options of slot 0.
  Options options;
  /// False once the world has been placed, while a profile is being recorded, and after a fault.
  bool constructors_may_move = false;
  /// All slots, on a communicator of the shim's own.
  std::optional<Collective> slots;
  /// Whether threads of any rank may call MPI at the same time.
  bool is_threaded = false;
  /// Only the first slot of each node has this.
  std::optional<AdapterCounters> adapters;
  /// The machine, packed, for the constructors.
  std::string packed_machine;

  /// Only slot 0 has this. It keeps that role even where a mapping gives it another rank.
  std::optional<Run> root;
};

/// The job is never destroyed, since MPI_Finalize may run from an exit handler.
Job& job();

/// Keeps the first obstacle that is noted. One that comes after start-up goes into the profile.
void note_obstacle(const std::string& text);
/// Empty if none has been noted.
std::string current_obstacle();

/// Ends the job after a failure amid the shim's own collectives, as from a lack of memory. The
/// others cannot be told, and would wait for ever.
[[noreturn]] void abort_job(const std::exception& error);

/// Runs the shim's own work inside a call of the program's, which no exception may cross.
template <class Action>
auto on_behalf_of_program(const Action& action) noexcept {
  const OwnThreadState own_state;
  try {
    return action();
  } catch (const std::exception& error) {
    abort_job(error);
  }
}

}  // namespace georank::shim
