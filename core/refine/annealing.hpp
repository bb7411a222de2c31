#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "core/refine/packed_graph.hpp"

namespace georank {

/// A geometric cooling schedule, or a part of one. Temperatures are in units of one hop of a
/// typical edge.
struct Schedule {
  /// The number of arcs to visit, which is what the time follows.
  double work = 0;
  double hot = 1;
  double cold = 0.1;
  /// The part of the way from `hot` to `cold` that the work covers.
  double begin = 0;
  double end = 1;

  /// How far the cooling has come, from 0 to 1, once `fraction` of the work is done.
  [[nodiscard]] double progress(double fraction) const { return begin + fraction * (end - begin); }
  [[nodiscard]] double temperature(double progress) const {
    return hot * std::pow(cold / hot, progress);
  }
};

/// How much a move may raise the cost and still be taken, by the Metropolis rule at one
/// temperature.
class AcceptanceThreshold {
 public:
  explicit AcceptanceThreshold(double temperature)
      : scale_(static_cast<float>(temperature * PackedGraph::kUnit)) {}

  /// Uses the low 10 bits of `random`.
  [[nodiscard]] std::int64_t operator()(std::uint64_t random) const {
    return static_cast<std::int64_t>(scale_ * quantiles_[random % kSteps]);
  }

 private:
  static constexpr int kSteps = 1024;

  static const float* exponential_quantiles() {
    static const auto table = [] {
      std::array<float, kSteps> values{};
      for (int i = 0; i < kSteps; ++i) {
        values[i] = static_cast<float>(-std::log((i + 0.5) / kSteps));
      }
      return values;
    }();
    return table.data();
  }

  float scale_;
  const float* quantiles_ = exponential_quantiles();
};

/// An index below `count`, from the 16 bits of `random` that start at bit `shift`.
inline int pick(std::uint64_t random, int shift, int count) {
  return static_cast<int>(((random >> shift) & 0xffff) * count >> 16);
}

}  // namespace georank
