#include "core/partition/strips.hpp"
#include "core/search/candidates/candidates.hpp"

namespace georank {

/// On a ring, a grid does best cut in two lengthwise, out along one half and back along the other.
/// That halves the cross-section, and no curve of the paper's does it.
void add_ring(const SearchContext& context, Candidates& candidates) {
  const Problem& problem = context.problem;
  const NetworkSpec& network = problem.machine.spec;
  const auto& grid = problem.pattern.grid;
  const auto& periods = context.periods;
  const bool is_ring = std::ranges::count(periods, product(network.extents)) > 0;
  if (!is_ring || !grid || grid->dimensions() < 2) return;
  auto axes = sequence(grid->dimensions());
  std::ranges::stable_sort(axes, std::greater(), [&](int axis) { return grid->extents[axis]; });
  StripShape shape{axes[0], std::vector<int>(axes.size(), 1), 0, {}};
  shape.slabs[axes[1]] = std::min(grid->extents[axes[1]], 2);
  candidates.push_back({"ring", [&context, &problem, shape](Random& /*random*/) {
                          return context.layout(fill_in_order(strip_order(problem.pattern, shape),
                                                              sequence(problem.sites.count()),
                                                              problem.sites.capacities));
                        }});
}

}  // namespace georank
