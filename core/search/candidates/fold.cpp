#include "core/partition/fold.hpp"

#include <memory>

#include "core/search/candidates/candidates.hpp"

namespace georank {

void add_fold(const SearchContext& context, Candidates& candidates) {
  const Problem& problem = context.problem;
  if (auto folded = fold_grid(problem.pattern, problem.machine.spec, problem.sites)) {
    candidates.push_back({"fold", [&context, assignment = std::move(*folded)](Random& /*random*/) {
                            return context.layout(assignment);
                          }});
  }
}

}  // namespace georank
