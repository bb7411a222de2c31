#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "core/pattern/graph.hpp"

namespace georank {

/// Temperatures are in units of one hop of a typical edge.
struct Schedule {
  /// The number of arcs to visit in all, which is what the time follows.
  double work = 0;
  double hot = 1;
  double cold = 0.1;

  [[nodiscard]] double temperature(double progress) const {
    return hot * std::pow(cold / hot, progress);
  }
};

/// A graph with small whole weights, for loops that must be fast and exact.
class PackedGraph {
 public:
  /// The weight of a typical edge.
  static constexpr int kUnit = 256;

  struct Arc {
    int to;
    int weight;
  };

  /// `extra` is one more arc for `extra_from`, with no arc back.
  explicit PackedGraph(const Graph& graph, int extra_from = -1, georank::Arc extra = {}) {
    // Typical is the mean by weight, which many light edges do not drag down. Square roots keep a
    // few heavy edges from pulling it up.
    double roots = 0;
    double weights = 0;
    graph.for_each_edge([&](int /*vertex*/, const georank::Arc& arc) {
      roots += std::sqrt(arc.weight);
      weights += arc.weight;
    });
    const double scale = weights > 0 ? kUnit * (roots / weights) * (roots / weights) : 0;
    const auto add = [&](const georank::Arc& arc) {
      arcs_.push_back(
          {arc.to, static_cast<int>(std::min(std::ceil(arc.weight * scale - 1e-6), 1e9))});
    };
    arcs_.reserve(graph.arc_count() + 1);
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      for (const georank::Arc& arc : graph.arcs(vertex)) add(arc);
      if (vertex == extra_from) add(extra);
      begin_.push_back(static_cast<std::uint32_t>(arcs_.size()));
    }
  }

  [[nodiscard]] std::span<const Arc> arcs(int vertex) const {
    return {arcs_.data() + begin_[vertex], arcs_.data() + begin_[vertex + 1]};
  }

 private:
  std::vector<std::uint32_t> begin_{0};
  std::vector<Arc> arcs_;
};

/// How much worse a move may be and still be taken, in the Metropolis rule at one temperature.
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

/// An index below `count`, from 16 bits of `random` that start at `shift`.
inline int pick(std::uint64_t random, int shift, int count) {
  return static_cast<int>(((random >> shift) & 0xffff) * count >> 16);
}

}  // namespace georank
