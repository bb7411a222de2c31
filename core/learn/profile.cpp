#include "core/learn/profile.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/pattern/shuffled_grid.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

/// Above this misfit, a grid still gives the geometry but the graph gives the weights.
constexpr double kMostMisfit = 0.15;

Graph relabelled(const Graph& graph, const std::vector<int>& new_number) {
  return graph.contract(new_number, graph.size());
}

/// Measured traffic, and the declared edges too if none of it went along them.
Graph observed_graph(const Observations& seen, bool& is_declared) {
  Graph traffic = Graph::directed(seen.ranks, seen.traffic);
  const auto is_used = [&](const Flow& edge) {
    return edge.source != 0 && edge.destination != 0 &&
           std::ranges::count(traffic.arcs(edge.source), edge.destination, &Arc::to) > 0;
  };
  is_declared = !seen.declared.empty() && std::ranges::none_of(seen.declared, is_used);
  if (!is_declared) return traffic;
  auto flows = seen.traffic;
  flows.insert(flows.end(), seen.declared.begin(), seen.declared.end());
  return Graph::directed(seen.ranks, flows);
}

/// Traffic cannot show that an axis of two is periodic, so the program's word is taken for it.
void adopt_short_periods(const Grid& declared, Grid& grid) {
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (!declared.periodic[axis] || grid.extents[axis] > 2) continue;
    grid.periodic[axis] = true;
    for (StencilEntry& entry : grid.stencil) entry.weight /= entry.offset[axis] != 0 ? 2 : 1;
  }
}

std::vector<int> ranks_of_cells(const ShuffledGrid& found) {
  const auto strides = found.grid.strides();
  std::vector<int> ranks(found.cells.size());
  for (int rank = 0; rank < length(ranks); ++rank) {
    ranks[cell_number(found.cells[rank], strides)] = rank;
  }
  return ranks;
}

}  // namespace

void keep_larger_grid(std::optional<PlacedGrid>& kept, std::optional<PlacedGrid> offered) {
  const auto size = [](const PlacedGrid& placed) {
    return std::pair(placed.grid.size(), placed.grid.dimensions());
  };
  if (offered && (!kept || size(*offered) > size(*kept))) kept = std::move(offered);
}

std::string Profile::describe() const {
  if (!grid) {
    return flows.empty() ? "" : concat("graph of ", ranks, " ranks and ", flows.size(), " flows");
  }
  const int cells = grid->grid.size();
  return grid->grid.describe() + (cells < ranks ? concat(", on ", cells, " of the ranks") : "");
}

Pattern Profile::pattern() const {
  if (!grid || grid->grid.size() != ranks) {
    if (!flows.empty() || !grid) return Pattern::of_graph(Graph::directed(ranks, flows));
    const auto cells = grid->ranks.empty() ? sequence(grid->grid.size()) : grid->ranks;
    return {grid->grid.graph().contract(cells, ranks), {}, std::nullopt};
  }
  Pattern pattern = Pattern::of_grid(grid->grid);
  if (!grid->ranks.empty()) {
    pattern.graph = relabelled(pattern.graph, grid->ranks);
    pattern.points = pattern.points.subset(inverse(grid->ranks));
  }
  pattern.is_irregular = !flows.empty();
  if (!flows.empty()) pattern.graph = Graph::directed(ranks, flows);
  return pattern;
}

Profile learn(const Observations& seen) {
  bool is_declared = false;
  const Graph graph = observed_graph(seen, is_declared);
  const auto with_fit = [&](const GridFit& fit, const std::vector<int>& ranks) {
    return Profile{seen.ranks, PlacedGrid{fit.grid, ranks},
                   fit.misfit > kMostMisfit ? graph.flows() : std::vector<Flow>()};
  };
  if (seen.grid && seen.grid->grid.size() == seen.ranks) {
    const auto& [declared, ranks] = *seen.grid;
    if (is_declared) return {seen.ranks, seen.grid, {}};
    if (auto fit = fit_grid(ranks.empty() ? graph : relabelled(graph, inverse(ranks)),
                            declared.extents, declared.order)) {
      adopt_short_periods(declared, fit->grid);
      return with_fit(*fit, ranks);
    }
  }
  if (const auto fit = find_strided_grid(graph)) return with_fit(*fit, {});
  if (const auto found = find_shuffled_grid(graph)) {
    return {seen.ranks, PlacedGrid{found->grid, ranks_of_cells(*found)}, graph.flows()};
  }
  return {seen.ranks, seen.grid, graph.flows()};
}

}  // namespace georank
