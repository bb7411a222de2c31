#include "core/refine/constraints.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "core/refine/quotas.hpp"
#include "core/refine/rebalance.hpp"

namespace georank {
namespace {

/// Brings rank 0 to the site of slot 0, by exchanging it with one rank there or by exchanging the
/// whole contents of the two sites, whichever costs less.
void pin_first_rank(const Problem& problem, Assignment& assignment) {
  const Graph& graph = problem.pattern.graph;
  const int first_site = problem.anchor.site;
  const int old_site = assignment[0];
  if (old_site == first_site) return;

  std::vector<int> residents;
  Assignment whole = assignment;
  for (int rank = 0; rank < length(assignment); ++rank) {
    if (assignment[rank] != first_site && assignment[rank] != old_site) continue;
    residents.push_back(rank);
    whole[rank] = assignment[rank] == first_site ? old_site : first_site;
  }

  assignment[0] = first_site;
  // An exchange with a rank of the same class keeps the quotas of both sites.
  std::tuple cheapest(true, std::numeric_limits<double>::infinity(), 0);
  for (const int rank : residents) {
    if (whole[rank] != old_site) continue;
    cheapest = std::min(cheapest, {problem.classes.of(rank) != problem.classes.of(0),
                                   problem.hops_of_move(graph, assignment, rank, old_site), rank});
  }
  assignment[std::get<2>(cheapest)] = old_site;

  // Only edges at the two sites can differ. Those with both ends there are met twice.
  const auto local_cost = [&](const Assignment& sites) {
    double cost = 0;
    for (const int rank : residents) {
      for (const Arc& arc : graph.arcs(rank)) {
        const bool is_inside = sites[arc.to] == first_site || sites[arc.to] == old_site;
        cost += (is_inside ? 0.5 : 1) * arc.weight * problem.distances(sites[rank], sites[arc.to]);
      }
    }
    return cost;
  };
  if (problem.sites.capacities[first_site] == problem.sites.capacities[old_site] &&
      local_cost(whole) <= local_cost(assignment)) {
    assignment = std::move(whole);
  }
}

}  // namespace

void meet_constraints(const Problem& problem, const Graph& graph, Assignment& assignment) {
  pin_first_rank(problem, assignment);
  if (!problem.classes.constrains()) return;
  rebalance(problem, graph, fit_quotas(problem, assignment), assignment);
}

}  // namespace georank
