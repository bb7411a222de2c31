// Maps a case with Scotch's quality strategy and no imbalance.

#include <cstdint>
#include <cstdio>
// Scotch's header needs the two above.
#include <scotch.h>

#include <algorithm>
#include <cmath>

#include "core/refine/quotas.hpp"
#include "core/refine/rebalance.hpp"
#include "tests/bench/peer.hpp"

namespace georank::bench {
namespace {

/// Describes the whole network, and returns the terminal of each site in it.
std::vector<SCOTCH_Num> describe_network(const Case& job, SCOTCH_Arch& network) {
  const NetworkSpec& spec = job.machine.spec;
  const auto& positions = job.problem.sites.positions;
  std::vector<SCOTCH_Num> sizes(positions.dimensions, 2);
  for (int site = 0; site < positions.size(); ++site) {
    for (int axis = 0; axis < positions.dimensions; ++axis) {
      sizes[axis] =
          spec.is_lattice() ? spec.extents[axis] : std::max(sizes[axis], positions[site][axis] + 1);
    }
  }
  auto slowest_first = sequence(positions.dimensions);
  if (spec.is_lattice()) {
    (spec.kind == NetworkKind::kTorus ? SCOTCH_archTorusX : SCOTCH_archMeshX)(
        &network, length(sizes), sizes.data());
    std::ranges::reverse(slowest_first);
  } else {
    const std::vector<SCOTCH_Num> costs(sizes.size(), 2);
    SCOTCH_archTleaf(&network, length(sizes), sizes.data(), costs.data());
  }
  std::vector<SCOTCH_Num> terminals(positions.size());
  for (int site = 0; site < positions.size(); ++site) {
    for (const int axis : slowest_first) {
      terminals[site] = terminals[site] * sizes[axis] + positions[site][axis];
    }
  }
  return terminals;
}

int run(const Case& job) {
  // Measured bytes would overflow Scotch's 32-bit sums of weights times distances.
  constexpr double kMostTotalWeight = 1e7;
  const double scale = std::min(1.0, kMostTotalWeight / job.pattern.graph.total_weight());
  std::vector<SCOTCH_Num> begin{0};
  std::vector<SCOTCH_Num> neighbors;
  std::vector<SCOTCH_Num> weights;
  for (int rank = 0; rank < job.pattern.size(); ++rank) {
    for (const Arc& arc : job.pattern.graph.arcs(rank)) {
      neighbors.push_back(arc.to);
      weights.push_back(static_cast<SCOTCH_Num>(std::ceil(arc.weight * scale)));
    }
    begin.push_back(length(neighbors));
  }
  SCOTCH_Graph graph;
  SCOTCH_Arch network;
  SCOTCH_Arch allocation;
  SCOTCH_Strat strategy;
  SCOTCH_graphInit(&graph);
  SCOTCH_archInit(&network);
  SCOTCH_archInit(&allocation);
  SCOTCH_stratInit(&strategy);
  SCOTCH_graphBuild(&graph, 0, job.pattern.size(), begin.data(), nullptr, nullptr, nullptr,
                    length(neighbors), neighbors.data(), weights.data());
  const auto terminals = describe_network(job, network);

  const double start = cpu_seconds();
  Assignment assignment(job.pattern.size());
  if (SCOTCH_archSub(&allocation, &network, length(terminals), terminals.data()) != 0 ||
      SCOTCH_stratGraphMapBuild(&strategy, SCOTCH_STRATQUALITY, length(terminals), 0) != 0 ||
      SCOTCH_graphMap(&graph, &allocation, &strategy, assignment.data()) != 0) {
    return 1;
  }
  const double seconds = cpu_seconds() - start;
  // Scotch may still leave a site a rank or two over its capacity.
  rebalance(job.problem, job.pattern.graph, fit_quotas(job.problem, assignment), assignment);
  print_result(job.score(assignment), seconds);
  return 0;
}

}  // namespace
}  // namespace georank::bench

int main(int argc, char** argv) {
  return georank::bench::run(georank::bench::Case({argv, argv + argc}));
}
