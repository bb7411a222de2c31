#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/base/numbers.hpp"

namespace georank {

struct Flow {
  int source = 0;
  int destination = 0;
  /// Bytes, or the weight that a user gave.
  double volume = 0;
  /// 0 where messages were not counted.
  double messages = 0;
};

/// The same flows, with each rank r replaced by `number_of_rank[r]`.
std::vector<Flow> renumbered(std::vector<Flow> flows, std::span<const int> number_of_rank);

/// One flow for each source and destination, in their order. Loops and empty flows are dropped.
std::vector<Flow> summed(std::vector<Flow> flows);

struct Arc {
  int to = 0;
  double weight = 0;
};

/// Who talks to whom, and how much. Each edge appears as an arc at both of its ends.
class Graph {
 public:
  /// Each flow is an edge that carries its volume in both directions. Repeats add up; loops and
  /// empty flows are dropped.
  static Graph undirected(int size, std::span<const Flow> edges);

  /// Each flow has a direction, and an edge weighs the sum of its two.
  static Graph directed(int size, std::span<const Flow> flows,
                        double Flow::*weight = &Flow::volume);

  [[nodiscard]] int size() const { return length(begin_) - 1; }
  [[nodiscard]] std::size_t arc_count() const { return arcs_.size(); }
  [[nodiscard]] bool is_directed() const { return !sent_.empty(); }
  [[nodiscard]] int degree(int vertex) const { return length(arcs(vertex)); }

  [[nodiscard]] std::span<const Arc> arcs(int vertex) const {
    return {arcs_.data() + begin_[vertex], arcs_.data() + begin_[vertex + 1]};
  }

  /// The volume that travels along one of this graph's arcs.
  [[nodiscard]] double sent(const Arc& arc) const {
    return sent_.empty() ? arc.weight : sent_[&arc - arcs_.data()];
  }

  /// Calls `visit(vertex, arc)` once for each edge.
  template <class Visit>
  void for_each_edge(const Visit& visit) const {
    for (int vertex = 0; vertex < size(); ++vertex) {
      for (const Arc& arc : arcs(vertex)) {
        if (vertex < arc.to) visit(vertex, arc);
      }
    }
  }

  [[nodiscard]] double total_weight() const;

  /// The flows from which `directed` or `undirected`, as the case is, makes this graph again.
  [[nodiscard]] std::vector<Flow> flows() const;

  /// The graph between parts, without directions.
  [[nodiscard]] Graph contract(std::span<const int> part_of_vertex, int parts) const;

  /// The graph among `vertices`, numbered by their place in it. `scratch` holds -1 for every
  /// vertex of this graph, before and after.
  [[nodiscard]] Graph subgraph(std::span<const int> vertices, std::vector<int>& scratch) const;

  /// Building vertex by vertex. The caller supplies both arcs of each edge.
  void reserve(int vertices, std::size_t arcs) {
    begin_.reserve(vertices + 1);
    arcs_.reserve(arcs);
  }
  void add_arc(int to, double weight) {
    Arc& arc = arcs_.emplace_back();
    arc.to = to;
    arc.weight = weight;
  }
  void end_vertex() { begin_.push_back(arcs_.size()); }

  /// Passes all of the graph's arrays to `archive`, to be sent or filled.
  template <class Archive>
  void with_storage(Archive& archive) {
    archive(begin_, arcs_, sent_);
  }

 private:
  static Graph from_flows(int size, std::span<const Flow> flows, double Flow::*weight,
                          bool directed);

  std::vector<std::size_t> begin_{0};
  std::vector<Arc> arcs_;
  std::vector<double> sent_;
};

/// The weight of those edges of `graph` that `other` has too. Both have the same vertices.
double weight_on_edges_of(const Graph& graph, const Graph& other);

/// How much the weights of `a`, times `scale`, differ from those of `b`, summed over all edges.
double difference(const Graph& a, double scale, const Graph& b);

/// The weight of the edges between different parts.
double cut_weight(const Graph& graph, std::span<const int> part_of_vertex);

}  // namespace georank
