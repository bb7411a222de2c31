#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace georank {

/// Why a run keeps the launcher's order without a search.
struct Hold {
  /// Earlier releases stored the numbers of the first three.
  enum class Cause {
    kMoreTraffic,
    kFollowsPlacement,
    kDeath,
    kObstacle,
    kNoRepeat,
    /// A placed run died early, and this one is to show whether its order was at fault.
    kDeathCheck,
    kAnswersDiffer,
    kSlower,
    kNothingToSave,
    /// A search has found no gain for this traffic on such an allocation.
    kNoGain,
    kControl,
    /// The `place` setting is never, or it is proven and no trial has found a gain.
    kWatching,
    kUnproven,
    /// A bad setting or file.
    kFault,
  };
  /// As JSON has them, in the same order.
  static constexpr auto kCodes = std::to_array<std::string_view>(
      {"more-traffic", "follows-placement", "died-early", "obstacle", "no-repeat", "death-check",
       "answers-differ", "slower", "nothing-to-save", "no-gain", "control", "watching", "unproven",
       "fault"});

  Cause cause = Cause::kFault;
  /// The words of an obstacle or a fault.
  std::string text = {};
  /// For the first three causes, the runs until placing is tried again.
  int runs_left = 0;

  /// Nothing but the `place` setting is against a move.
  [[nodiscard]] bool is_of_stage() const {
    return cause == Cause::kWatching || cause == Cause::kUnproven;
  }
  [[nodiscard]] std::string_view code() const { return kCodes[static_cast<int>(cause)]; }
};

inline bool operator==(const std::optional<Hold>& hold, Hold::Cause cause) {
  return hold && hold->cause == cause;
}

}  // namespace georank
