#include "core/pattern/shuffled_grid.hpp"

#include <algorithm>

#include "core/base/limits.hpp"

namespace georank {
namespace {

bool adjacent(const Graph& graph, int a, int b) {
  return std::ranges::count(graph.arcs(a), b, &Arc::to) > 0;
}

/// The vertex opposite `corner` in the square with `a` and `b`, or -1. In a grid, two edges of a
/// vertex span a square just if they lie on different axes.
int opposite(const Graph& graph, int corner, int a, int b) {
  for (const Arc& arc : graph.arcs(a)) {
    if (arc.to != corner && adjacent(graph, b, arc.to)) return arc.to;
  }
  return -1;
}

/// The vertices straight on from `origin` through `first`, until the line ends or closes.
std::vector<int> walk_line(const Graph& graph, int origin, int first) {
  std::vector<int> line{origin};
  for (int next = first; next >= 0 && next != origin && length(line) <= graph.size();) {
    const int previous = line.back();
    const int current = next;
    line.push_back(current);
    next = -1;
    for (const Arc& arc : graph.arcs(current)) {
      if (arc.to != previous && opposite(graph, current, previous, arc.to) < 0) next = arc.to;
    }
  }
  return line;
}

/// Adds an axis to the block of cells in `ranks`, by closing squares. False if one is missing.
bool extrude(const Graph& graph, const std::vector<int>& line, const std::vector<int>& strides,
             std::vector<int>& ranks) {
  const int block = length(ranks);
  for (int step = 1; step < length(line); ++step) {
    ranks.push_back(line[step]);
    for (int cell = 1; cell < block; ++cell) {
      const int back = *(std::ranges::upper_bound(strides, cell) - 1);
      const int at = length(ranks);
      ranks.push_back(
          opposite(graph, ranks[at - block - back], ranks[at - block], ranks[at - back]));
      if (ranks.back() < 0) return false;
    }
  }
  return true;
}

/// A periodic axis of four comes out as two axes of two, which is the same graph.
std::optional<ShuffledGrid> find_exact_grid(const Graph& graph) {
  int origin = 0;
  for (int rank = 0; rank < graph.size(); ++rank) {
    if (graph.degree(rank) > 2 * limits::kDimensions) return std::nullopt;
    if (graph.degree(rank) < graph.degree(origin)) origin = rank;
  }
  std::vector<int> ranks{origin};
  std::vector<int> extents;
  std::vector<int> strides;
  std::vector<bool> periodic;
  for (const Arc& arc : graph.arcs(origin)) {
    if (std::ranges::count(ranks, arc.to) > 0) continue;
    const auto line = walk_line(graph, origin, arc.to);
    const int block = length(ranks);
    if (line.size() * block > static_cast<std::size_t>(graph.size())) return std::nullopt;
    if (!extrude(graph, line, strides, ranks)) return std::nullopt;
    strides.push_back(block);
    extents.push_back(length(line));
    periodic.push_back(line.size() > 2 && adjacent(graph, origin, line.back()));
  }
  if (extents.empty() || length(ranks) != graph.size()) return std::nullopt;
  const auto cell_of_rank = inverse(ranks);
  for (int rank = 0; rank < graph.size(); ++rank) {
    if (ranks[cell_of_rank[rank]] != rank) return std::nullopt;
  }

  Grid grid = Grid::with_faces(extents, periodic, Order::kColumn);
  if (grid.graph().arc_count() != graph.arc_count()) return std::nullopt;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    grid.stencil[axis].weight =
        std::ranges::find(graph.arcs(origin), ranks[strides[axis]], &Arc::to)->weight;
  }
  return ShuffledGrid{grid, grid.cells().subset(cell_of_rank)};
}

/// Keeps the edges that weigh at least `share` of the heaviest at both of their ends.
Graph heavy_edges(const Graph& graph, double share) {
  std::vector<double> heaviest(graph.size());
  for (int rank = 0; rank < graph.size(); ++rank) {
    for (const Arc& arc : graph.arcs(rank)) heaviest[rank] = std::max(heaviest[rank], arc.weight);
  }
  Graph heavy;
  for (int rank = 0; rank < graph.size(); ++rank) {
    for (const Arc& arc : graph.arcs(rank)) {
      if (arc.weight >= share * std::max(heaviest[rank], heaviest[arc.to])) {
        heavy.add_arc(arc.to, arc.weight);
      }
    }
    heavy.end_vertex();
  }
  return heavy;
}

}  // namespace

std::optional<ShuffledGrid> find_shuffled_grid(const Graph& graph) {
  if (graph.size() < 2) return std::nullopt;
  if (auto found = find_exact_grid(graph)) return found;
  // A halo's faces far outweigh its edges and corners.
  const Graph heavy = heavy_edges(graph, 0.2);
  if (heavy.total_weight() < 0.5 * graph.total_weight()) return std::nullopt;
  return find_exact_grid(heavy);
}

}  // namespace georank
