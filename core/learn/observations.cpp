#include "core/learn/observations.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/random.hpp"
#include "core/base/sampling.hpp"
#include "core/pattern/shuffled_grid.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

/// A grid stands for the flows only if it tells their bytes this closely.
constexpr double kExactMisfit = 0.005;

/// Leaves the `most` heaviest in `flows`, and returns the rest.
std::vector<Flow> take_lightest(std::vector<Flow>& flows, int most) {
  if (length(flows) <= most) return {};
  // Among equals, the nearest in rank, so that no one rank seems to be everyone's favourite.
  std::ranges::nth_element(flows, flows.begin() + most, {}, [](const Flow& flow) {
    return std::tuple(-flow.volume, std::abs(flow.destination - flow.source), flow.destination);
  });
  std::vector<Flow> rest(flows.begin() + most, flows.end());
  flows.resize(most);
  std::ranges::sort(rest, {}, &Flow::destination);
  return rest;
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

/// A fit's misfit leaves out the edges of hubs, so the totals must agree as well.
Profile with_grid(const Graph& graph, const GridFit& fit, const std::vector<int>& ranks) {
  Profile profile{graph.size(), PlacedGrid{fit.grid, ranks}, {}};
  profile.misfit = fit.misfit;
  const double total = graph.total_weight();
  if (fit.misfit > kExactMisfit ||
      std::abs(fit.grid.graph().total_weight() - total) > kExactMisfit * total) {
    profile.flows = graph.flows();
  }
  return profile;
}

Profile learn_pairs(const Observations& seen) {
  bool is_declared = false;
  const Graph graph = observed_graph(seen, is_declared);
  if (seen.grid && seen.grid->grid.size() == seen.ranks) {
    const auto& [declared, ranks] = *seen.grid;
    if (is_declared && seen.traffic.empty()) return {seen.ranks, seen.grid, {}};
    if (auto fit = fit_grid(ranks.empty() ? graph : graph.contract(inverse(ranks), seen.ranks),
                            declared.extents, declared.order)) {
      adopt_short_periods(declared, fit->grid);
      return with_grid(graph, *fit, ranks);
    }
  }
  if (const auto fit = find_strided_grid(graph)) {
    if (fit->is_convincing()) return with_grid(graph, *fit, {});
  } else if (const auto found = find_shuffled_grid(graph);
             found && GridFit{found->grid, 0}.is_convincing()) {
    return {seen.ranks, PlacedGrid{found->grid, ranks_of_cells(*found)}, graph.flows()};
  }
  // A declared grid that the traffic does not follow is no description of it.
  return {seen.ranks, is_declared || graph.arc_count() == 0 ? seen.grid : std::nullopt,
          graph.flows()};
}

}  // namespace

void Observations::add_rank(std::vector<Flow> flows, std::vector<Flow> edges) {
  // About four million flows in all keep a profile quick to read and to map.
  const int most = std::clamp(4'000'000 / ranks, 32, 256);
  if (auto rest = take_lightest(flows, most); !rest.empty()) {
    const double phase = Random(rest[0].source).fraction();
    const auto bytes_of = [](Flow& flow) -> double& { return flow.volume; };
    for (const Flow& flow : sample_by_weight(std::move(rest), most / 4, phase, bytes_of)) {
      light_traffic.push_back(flow);
    }
  }
  traffic.insert(traffic.end(), flows.begin(), flows.end());
  take_lightest(edges, most);
  declared.insert(declared.end(), edges.begin(), edges.end());
}

Profile learn(const Observations& seen) {
  Profile profile = learn_pairs(seen);
  profile.light_flows = seen.light_traffic;
  profile.collectives = seen.collectives.modelled();
  return profile;
}

}  // namespace georank
