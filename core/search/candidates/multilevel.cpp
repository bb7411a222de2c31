#include "core/base/text.hpp"
#include "core/partition/recursive_map.hpp"
#include "core/search/candidates/candidates.hpp"

namespace georank {

/// Recursive multilevel bisection of the ranks' graph. Grids have better candidates, so they get
/// one only if it comes cheap.
void add_multilevel(const SearchContext& context, Candidates& candidates) {
  const Problem& problem = context.problem;
  const Graph& graph = problem.pattern.graph;
  const double work = context.bisection_work(graph);
  const bool is_grid = problem.pattern.is_plain_grid();
  const int tries = is_grid ? 2 : context.affordable(1, work, 1, 8);
  const int count = is_grid ? context.affordable(0.08, work, 0, 4)
                            : context.affordable(0.3, work * (1 + 0.25 * tries), 1, 8);
  for (int attempt = 0; attempt < count; ++attempt) {
    const auto build = [&context, &problem, &graph, tries](Random& random) {
      return context.layout(
          recursive_map(graph, problem.anchor, context.target(), problem.distances, tries, random));
    };
    candidates.push_back({concat("multilevel ", attempt), build});
  }
}

}  // namespace georank
