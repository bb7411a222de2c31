#include "core/pattern/graph.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace georank {

std::vector<Flow> renumbered(std::vector<Flow> flows, std::span<const int> number_of_rank) {
  for (Flow& flow : flows) {
    flow.source = number_of_rank[flow.source];
    flow.destination = number_of_rank[flow.destination];
  }
  return flows;
}

std::vector<Flow> summed(std::vector<Flow> flows) {
  const auto ends = [](const Flow& flow) { return std::pair(flow.source, flow.destination); };
  std::ranges::stable_sort(flows, {}, ends);
  std::vector<Flow> sums;
  for (const Flow& flow : flows) {
    if (flow.source == flow.destination || flow.volume + flow.messages <= 0) continue;
    if (sums.empty() || ends(sums.back()) != ends(flow)) {
      sums.push_back({flow.source, flow.destination});
    }
    sums.back().volume += flow.volume;
    sums.back().messages += flow.messages;
  }
  return sums;
}

Graph Graph::from_flows(int size, std::span<const Flow> flows, double Flow::*weight,
                        bool directed) {
  // End 2i is flow i at its source, and end 2i + 1 at its destination.
  std::vector<int> vertex_of_end;
  vertex_of_end.reserve(2 * flows.size());
  for (const Flow& flow : flows) {
    vertex_of_end.push_back(flow.source);
    vertex_of_end.push_back(flow.destination);
  }
  Groups ends(vertex_of_end, size);
  const auto key = [&](int end) {
    return std::tuple(vertex_of_end[end ^ 1], flows[end / 2].*weight);
  };

  Graph graph;
  graph.reserve(size, vertex_of_end.size());
  for (int vertex = 0; vertex < size; ++vertex) {
    // Sorting makes the graph, and its sums, independent of the order of the flows.
    std::ranges::sort(ends[vertex], {}, key);
    int previous = -1;
    for (const int end : ends[vertex]) {
      const auto [other, volume] = key(end);
      if (other == vertex || volume <= 0) continue;
      if (other != previous) {
        graph.add_arc(other, 0);
        if (directed) graph.sent_.push_back(0);
        previous = other;
      }
      graph.arcs_.back().weight += volume;
      if (directed && end % 2 == 0) graph.sent_.back() += volume;
    }
    graph.end_vertex();
  }
  return graph;
}

Graph Graph::undirected(int size, std::span<const Flow> edges) {
  return from_flows(size, edges, &Flow::volume, false);
}

Graph Graph::directed(int size, std::span<const Flow> flows, double Flow::*weight) {
  return from_flows(size, flows, weight, true);
}

double Graph::total_weight() const {
  double total = 0;
  for (const Arc& arc : arcs_) total += arc.weight;
  return total / 2;
}

std::vector<Flow> Graph::flows() const {
  std::vector<Flow> result;
  for (int vertex = 0; vertex < size(); ++vertex) {
    for (const Arc& arc : arcs(vertex)) {
      if (is_directed() ? sent(arc) > 0 : vertex < arc.to) {
        result.push_back({vertex, arc.to, sent(arc)});
      }
    }
  }
  return result;
}

Graph Graph::contract(std::span<const int> part_of_vertex, int parts) const {
  const Groups members(part_of_vertex, parts);
  Graph result;
  result.reserve(parts, std::min(arc_count(), std::size_t{16} * parts));
  std::vector<std::size_t> end_of_arc_to(parts, 0);
  for (int part = 0; part < parts; ++part) {
    const std::size_t first = result.arc_count();
    for (const int vertex : members[part]) {
      for (const Arc& arc : arcs(vertex)) {
        const int other = part_of_vertex[arc.to];
        if (other == part) continue;
        if (end_of_arc_to[other] > first) {
          result.arcs_[end_of_arc_to[other] - 1].weight += arc.weight;
        } else {
          result.add_arc(other, arc.weight);
          end_of_arc_to[other] = result.arc_count();
        }
      }
    }
    result.end_vertex();
  }
  return result;
}

Graph Graph::subgraph(std::span<const int> vertices, std::vector<int>& scratch) const {
  std::size_t most_arcs = 0;
  for (int i = 0; i < length(vertices); ++i) {
    scratch[vertices[i]] = i;
    most_arcs += degree(vertices[i]);
  }
  Graph result;
  result.reserve(length(vertices), most_arcs);
  for (const int vertex : vertices) {
    for (const Arc& arc : arcs(vertex)) {
      if (scratch[arc.to] >= 0) result.add_arc(scratch[arc.to], arc.weight);
    }
    result.end_vertex();
  }
  for (const int vertex : vertices) scratch[vertex] = -1;
  return result;
}

double weight_on_edges_of(const Graph& graph, const Graph& other) {
  std::vector<int> marked_by(graph.size(), -1);
  double shared = 0;
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Arc& arc : other.arcs(vertex)) marked_by[arc.to] = vertex;
    for (const Arc& arc : graph.arcs(vertex))
      shared += marked_by[arc.to] == vertex ? arc.weight : 0;
  }
  return shared / 2;
}

double difference(const Graph& a, double scale, const Graph& b) {
  std::vector<double> excess(a.size());
  double total = 0;
  for (int vertex = 0; vertex < a.size(); ++vertex) {
    for (const Arc& arc : a.arcs(vertex)) excess[arc.to] += scale * arc.weight;
    for (const Arc& arc : b.arcs(vertex)) excess[arc.to] -= arc.weight;
    for (const Graph* graph : {&a, &b}) {
      for (const Arc& arc : graph->arcs(vertex))
        total += std::abs(std::exchange(excess[arc.to], 0));
    }
  }
  return total / 2;
}

double cut_weight(const Graph& graph, std::span<const int> part_of_vertex) {
  double cut = 0;
  graph.for_each_edge([&](int vertex, const Arc& arc) {
    if (part_of_vertex[vertex] != part_of_vertex[arc.to]) cut += arc.weight;
  });
  return cut;
}

}  // namespace georank
