#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/partition/anchor.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// A graph with small whole weights, for loops that must be fast and exact. An arc may lead to a
/// fixed vertex, which has a number from `size()` on and no arcs of its own.
class PackedGraph {
 public:
  /// The weight of a typical edge.
  static constexpr int kUnit = 256;

  struct Arc {
    int to;
    int weight;
  };

  PackedGraph() = default;

  /// The anchor becomes an arc to the fixed vertex `graph.size()`. Where degrees are nearly equal,
  /// short lists are filled up with arcs of no weight, because a loop whose length the processor
  /// can predict is faster than a shorter one.
  PackedGraph(const Graph& graph, const Anchor& anchor);

  [[nodiscard]] int size() const { return length(begin_) - 1; }
  [[nodiscard]] std::size_t arc_count() const { return arcs_.size(); }
  [[nodiscard]] std::span<const Arc> arcs(int vertex) const {
    return {arcs_.data() + begin_[vertex], arcs_.data() + begin_[vertex + 1]};
  }

  /// The graph of `vertices`, numbered by their place in that list. `renumber(to)` gives the new
  /// number of the far end of each arc.
  template <class Renumber>
  [[nodiscard]] PackedGraph subgraph(std::span<const int> vertices,
                                     const Renumber& renumber) const {
    PackedGraph result;
    result.begin_.reserve(vertices.size() + 1);
    for (const int vertex : vertices) {
      result.begin_.push_back(result.begin_.back() + length(arcs(vertex)));
    }
    result.arcs_.resize(result.begin_.back());
    Arc* next = result.arcs_.data();
    for (const int vertex : vertices) {
      for (const Arc& arc : arcs(vertex)) *next++ = {renumber(arc.to), arc.weight};
    }
    return result;
  }

 private:
  std::vector<std::uint32_t> begin_{0};
  std::vector<Arc> arcs_;
};

}  // namespace georank
