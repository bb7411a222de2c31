#include "core/pattern/pattern.hpp"

#include <utility>

#include "core/base/text.hpp"
#include "core/pattern/nearest_neighbors.hpp"
#include "core/pattern/shuffled_grid.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {

Pattern Pattern::of_grid(const Grid& grid) { return {grid.graph(), grid.cells(), grid}; }

Pattern Pattern::of_graph(Graph graph, Points points) {
  if (auto found = find_strided_grid(graph)) {
    return {std::move(graph), found->grid.cells(), found->grid, found->misfit > 0.002};
  }
  if (auto found = find_shuffled_grid(graph)) {
    return {std::move(graph), std::move(found->cells), std::move(found->grid), true};
  }
  return {std::move(graph), std::move(points), std::nullopt};
}

Pattern Pattern::of_points(Points points) {
  Graph graph = nearest_neighbor_graph(points);
  return {std::move(graph), std::move(points), std::nullopt};
}

Pattern Pattern::subset(std::span<const int> ranks) const {
  std::vector<int> scratch(size(), -1);
  return {graph.subgraph(ranks, scratch), points.empty() ? Points{} : points.subset(ranks),
          std::nullopt};
}

std::string Pattern::describe() const {
  if (grid) return grid->describe() + (is_irregular ? ", with the weights of a graph" : "");
  return concat("graph of ", size(), " ranks and ", graph.arc_count() / 2, " edges",
                points.empty() ? "" : concat(", with ", points.dimensions, "-D coordinates"));
}

}  // namespace georank
