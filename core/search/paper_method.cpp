#include "core/search/paper_method.hpp"

#include <algorithm>
#include <limits>
#include <mutex>

#include "core/pattern/embedding.hpp"
#include "core/refine/constraints.hpp"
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
  // Only the costs are kept, since there may be very many rotations. The best is cut again.
  const auto cut = [&](int rotation) {
    Assignment assignment = multi_jagged(tasks, target, rotations[rotation]);
    meet_constraints(problem, pattern.graph, assignment);
    return assignment;
  };
  if (rotations.size() > 1) {
    std::mutex mutex;
    double done = 0;
    team.run(length(rotations), [&](int rotation) {
      costs[rotation] = problem.weighted_hops(pattern.graph, cut(rotation));
      const std::lock_guard lock(mutex);
      team.progress(++done / length(rotations));
    });
    team.minimum(costs);
  }
  const Assignment best = cut(static_cast<int>(std::ranges::min_element(costs) - costs.begin()));
  return place_on_slots(problem, best);
}

}  // namespace georank
