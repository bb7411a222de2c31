#pragma once

#include <cstdint>

/// Whether a process's traffic goes on, or was only that of the program's set-up.
namespace georank::shim::traffic {

struct Steadiness {
  double bytes = 0;
  /// The part that went to peers, or through collectives, that were in use both before one of the
  /// last two checkpoints and after it.
  double steady_bytes = 0;

  static Steadiness so_far();
};

void take_checkpoint();

}  // namespace georank::shim::traffic
