#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace georank {

/// A loss of a smaller share of the run is never the next step while placing has one. A finding
/// without an estimate counts as this much.
inline constexpr double kNotableShareOfRun = 0.01;

/// A loss of time that placing cannot mend. georank only reports it.
struct Finding {
  enum class Code { kSharedCores, kUnbound, kUnevenWork, kGridShape };
  /// As JSON has them, in the same order.
  static constexpr auto kCodes =
      std::to_array<std::string_view>({"shared-cores", "unbound", "uneven-work", "grid-shape"});

  Code code = Code::kSharedCores;
  /// How much shorter the run could be, if that can be estimated.
  std::optional<double> seconds;
  /// What was seen and what to do, in full and in one short line.
  std::string text;
  std::string step;

  [[nodiscard]] std::string_view name() const { return kCodes[static_cast<int>(code)]; }
};

}  // namespace georank
