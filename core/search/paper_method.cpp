#include "core/search/paper_method.hpp"

#include <algorithm>
#include <limits>

#include "core/pattern/embedding.hpp"
#include "core/refine/rebalance.hpp"
#include "core/refine/slot_placement.hpp"

namespace georank {
namespace {

/// Steps through every pair of axis orders. False after the last.
bool next_rotation(CutOptions& options, bool is_switched) {
  return std::ranges::next_permutation(options.tasks.axes).found ||
         (!is_switched && std::ranges::next_permutation(options.sites.axes).found);
}

}  // namespace

Mapping map_by_paper(const Problem& problem, const Method& method, Team& team) {
  const Pattern& pattern = problem.pattern;
  const NetworkSpec& network = problem.machine.spec;
  const Points tasks = pattern.points.empty()
                           ? infer_coordinates(pattern.graph)
                           : transform_tasks(pattern.points, method.task_transform);
  const Points sites = machine_points(network, problem.sites.positions, method.machine_transform);
  const Target target{sites, problem.sites.capacities, !network.is_lattice()};

  CutOptions options = method.cuts;
  options.tasks.axes = sequence(tasks.dimensions);
  options.sites.axes = sequence(sites.dimensions);
  std::vector<CutOptions> rotations{options};
  while (length(rotations) < method.rotations && next_rotation(options, target.is_switched)) {
    rotations.push_back(options);
  }

  std::vector<double> costs(rotations.size(), std::numeric_limits<double>::infinity());
  const auto winner = [&] {
    return static_cast<int>(std::ranges::min_element(costs) - costs.begin());
  };
  Assignment best(pattern.size());
  for (int rotation = team.index(); rotation < length(rotations); rotation += team.size()) {
    Assignment assignment = multi_jagged(tasks, target, rotations[rotation]);
    pin_first_rank(problem, assignment);
    costs[rotation] = problem.cost(pattern.graph, assignment);
    if (winner() == rotation) best = std::move(assignment);
    team.progress((rotation + 1.0) / length(rotations));
  }
  team.minimum(costs);
  team.broadcast(best, team.owner(winner()));
  return place_on_slots(problem, best);
}

}  // namespace georank
