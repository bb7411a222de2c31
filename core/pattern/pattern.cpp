#include "core/pattern/pattern.hpp"

#include <utility>

#include "core/base/text.hpp"
#include "core/pattern/nearest_neighbors.hpp"
#include "core/pattern/shuffled_grid.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

/// The mean point of each part, or none if the ranks have no points or a part has no ranks.
Points centres_of_parts(const Points& points, std::span<const int> part_of_rank, int parts) {
  if (points.empty()) return {};
  const Groups ranks(part_of_rank, parts);
  Points centres(parts, points.dimensions);
  for (int part = 0; part < parts; ++part) {
    if (ranks[part].empty()) return {};
    for (int axis = 0; axis < points.dimensions; ++axis) {
      for (const int rank : ranks[part]) centres[part][axis] += points[rank][axis];
      centres[part][axis] /= length(ranks[part]);
    }
  }
  return centres;
}

/// Only what comes of a grid is worth the search for one.
Pattern derived(const Pattern& whole, Graph graph, Points points) {
  if (whole.grid) return Pattern::of_graph(std::move(graph), std::move(points));
  return {std::move(graph), std::move(points), std::nullopt};
}

}  // namespace

Pattern Pattern::of_grid(const Grid& grid, std::span<const int> rank_of_cell) {
  if (rank_of_cell.empty()) return {grid.graph(), grid.cells(), grid};
  return {grid.graph().contract(rank_of_cell, grid.size()),
          grid.cells().subset(inverse(rank_of_cell)), grid};
}

Pattern Pattern::of_graph(Graph graph, Points points) {
  if (auto found = find_strided_grid(graph)) {
    return {std::move(graph), found->grid.cells(), found->grid, found->misfit > 0.002,
            !found->is_convincing()};
  }
  if (auto found = find_shuffled_grid(graph)) {
    return {std::move(graph), std::move(found->cells), found->grid, true,
            !GridFit{found->grid, 0}.is_convincing()};
  }
  return {std::move(graph), std::move(points), std::nullopt};
}

Pattern Pattern::of_points(Points points) {
  Graph graph = nearest_neighbor_graph(points);
  return {std::move(graph), std::move(points), std::nullopt};
}

Pattern Pattern::subset(std::span<const int> ranks, std::vector<int>& scratch) const {
  return derived(*this, graph.subgraph(ranks, scratch),
                 points.empty() ? Points{} : points.subset(ranks));
}

Pattern Pattern::contract(std::span<const int> part_of_rank, int parts) const {
  Graph between = graph.is_directed()
                      ? Graph::directed(parts, renumbered(graph.flows(), part_of_rank))
                      : graph.contract(part_of_rank, parts);
  return derived(*this, std::move(between), centres_of_parts(points, part_of_rank, parts));
}

std::string Pattern::describe() const {
  const int sets = recording ? recording->distinct_sets : 0;
  std::string pairs;
  if (grid && !is_grid_by_chance) {
    pairs = grid->describe() + (is_irregular ? ", with the weights of a graph" : "");
  } else if (graph.arc_count() > 0 || sets == 0) {
    pairs = concat(
        "graph of ", size(), " ranks and ", graph.arc_count() / 2, " edges",
        points.empty() || grid ? "" : concat(", with ", points.dimensions, "-D coordinates"));
  }
  return describe_with_collectives(pairs, sets);
}

std::string describe_with_collectives(const std::string& pairs, int distinct_sets) {
  if (distinct_sets == 0) return pairs;
  return concat(pairs, pairs.empty() ? "" : "; ", "collectives on ", distinct_sets,
                distinct_sets == 1 ? " set" : " sets", " of ranks");
}

}  // namespace georank
