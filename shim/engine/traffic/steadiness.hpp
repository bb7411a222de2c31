#pragma once

/// Whether a process's traffic goes on, or was only that of the program's set-up.
namespace georank::shim::traffic {

struct Steadiness {
  /// The bytes, and as many more as the messages between pairs cost. The calls of collectives do
  /// not count, since a program that only waits makes those too.
  double weight = 0;
  /// The part that went to peers, or through collectives, that were in use both before one of the
  /// last two checkpoints and after it.
  double steady_weight = 0;

  static Steadiness so_far();

  Steadiness& operator+=(const Steadiness& other) {
    weight += other.weight;
    steady_weight += other.steady_weight;
    return *this;
  }
  [[nodiscard]] bool is_steady() const { return 3 * steady_weight > weight; }
};

void take_checkpoint();

}  // namespace georank::shim::traffic
