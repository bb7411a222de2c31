#include "core/learn/observations.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/base/random.hpp"
#include "core/base/sampling.hpp"
#include "core/machine/levels.hpp"
#include "core/pattern/shuffled_grid.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

/// A grid stands for the flows only if it tells their bytes and their messages this closely.
constexpr double kExactMisfit = 0.005;

/// Leaves the `most` heaviest in `flows`, and returns the rest.
std::vector<Flow> take_lightest(std::vector<Flow>& flows, int most) {
  if (length(flows) <= most) return {};
  // Among equals, the nearest in rank, so that no one rank seems to be everyone's favourite.
  std::ranges::nth_element(flows, flows.begin() + most, {}, [](const Flow& flow) {
    return std::tuple(-(flow.volume + kBytesOfMessage * flow.messages),
                      std::abs(flow.destination - flow.source), flow.destination);
  });
  std::vector<Flow> rest(flows.begin() + most, flows.end());
  flows.resize(most);
  std::ranges::sort(rest, {}, &Flow::destination);
  return rest;
}

/// Measured traffic, and the declared edges too if none of it went along them.
std::vector<Flow> observed_flows(const Observations& seen, bool& is_declared) {
  const Graph traffic = Graph::directed(seen.ranks, seen.traffic);
  const auto is_used = [&](const Flow& edge) {
    return edge.source != 0 && edge.destination != 0 &&
           std::ranges::count(traffic.arcs(edge.source), edge.destination, &Arc::to) > 0;
  };
  is_declared = !seen.declared.empty() && std::ranges::none_of(seen.declared, is_used);
  auto flows = seen.traffic;
  if (is_declared) flows.insert(flows.end(), seen.declared.begin(), seen.declared.end());
  return summed(std::move(flows));
}

/// Traffic cannot show that an axis of two is periodic, so the program's word is taken for it.
void adopt_short_periods(const Grid& declared, Grid& grid) {
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (declared.periodic[axis] && grid.extents[axis] <= 2) grid.wrap_short_axis(axis);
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

/// Gives each entry of the stencil as many messages for a byte as its edges had.
void add_messages_to_stencil(const Graph& bytes, const Graph& messages, PlacedGrid& placed) {
  Grid one_entry = placed.grid;
  for (StencilEntry& entry : placed.grid.stencil) {
    one_entry.stencil = {entry};
    const Graph edges = placed.on_ranks(one_entry, bytes.size());
    const double sent = weight_on_edges_of(bytes, edges);
    entry.messages = sent > 0 ? entry.weight * weight_on_edges_of(messages, edges) / sent : 0;
  }
}

Profile with_grid(PlacedGrid placed, double misfit, const Graph& bytes, std::vector<Flow> flows) {
  const int ranks = bytes.size();
  const Graph messages = Graph::directed(ranks, flows, &Flow::messages);
  add_messages_to_stencil(bytes, messages, placed);
  // A fit's misfit leaves out the edges of hubs, so the totals must agree as well.
  const double total = bytes.total_weight();
  if (misfit <= kExactMisfit &&
      std::abs(placed.grid.graph().total_weight() - total) <= kExactMisfit * total &&
      difference(placed.on_ranks(placed.grid.of_messages(), ranks), 1, messages) <=
          kExactMisfit * messages.total_weight()) {
    flows = {};
  }
  Profile profile{ranks, std::move(placed), std::move(flows)};
  profile.misfit = misfit;
  return profile;
}

Profile learn_pairs(const Observations& seen) {
  bool is_declared = false;
  std::vector<Flow> flows = observed_flows(seen, is_declared);
  const Graph graph = Graph::directed(seen.ranks, flows);
  if (seen.grid && seen.grid->grid.size() == seen.ranks) {
    const auto& [declared, ranks] = *seen.grid;
    if (is_declared && seen.traffic.empty()) return {seen.ranks, seen.grid, {}};
    if (auto fit = fit_grid(ranks.empty() ? graph : graph.contract(inverse(ranks), seen.ranks),
                            declared.extents, declared.order)) {
      adopt_short_periods(declared, fit->grid);
      return with_grid({fit->grid, ranks}, fit->misfit, graph, std::move(flows));
    }
  }
  if (const auto fit = find_strided_grid(graph)) {
    if (fit->is_convincing())
      return with_grid({fit->grid, {}}, fit->misfit, graph, std::move(flows));
  } else if (const auto found = find_shuffled_grid(graph);
             found && GridFit{found->grid, 0}.is_convincing()) {
    return with_grid({found->grid, ranks_of_cells(*found)}, 1, graph, std::move(flows));
  }
  // A declared grid that the traffic does not follow is no description of it.
  return {seen.ranks, is_declared || graph.arc_count() == 0 ? seen.grid : std::nullopt,
          std::move(flows)};
}

/// Appends a sample of `flows` that has the same total of `measure`, and nothing of the other.
void add_sample(const std::vector<Flow>& flows, double Flow::*measure, int most,
                std::vector<Flow>& sample) {
  const double phase = Random(flows[0].source).fraction();
  const auto weight = [measure](Flow& flow) -> double& { return flow.*measure; };
  for (const Flow& flow : sample_by_weight(flows, most, phase, weight)) {
    if (flow.*measure == 0) continue;
    sample.emplace_back(Flow{flow.source, flow.destination}).*measure = flow.*measure;
  }
}

}  // namespace

void Observations::add_rank(std::vector<Flow> flows, std::vector<Flow> edges) {
  // About four million flows in all keep a profile quick to read and to map.
  const int most = std::clamp(4'000'000 / ranks, 32, 256);
  if (const auto rest = take_lightest(flows, most); !rest.empty()) {
    add_sample(rest, &Flow::volume, most / 4, light_traffic);
    add_sample(rest, &Flow::messages, most / 4, light_traffic);
  }
  traffic.insert(traffic.end(), flows.begin(), flows.end());
  take_lightest(edges, most);
  declared.insert(declared.end(), edges.begin(), edges.end());
}

Profile learn(const Observations& seen) {
  Profile profile = learn_pairs(seen);
  profile.counts_messages = true;
  profile.quantities = seen.quantities;
  profile.light_flows = summed(seen.light_traffic);
  profile.collectives = seen.collectives.modelled();
  return profile;
}

}  // namespace georank
