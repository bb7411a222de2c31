#include "core/partition/fold.hpp"

#include <memory>

#include "core/search/candidates/candidates.hpp"

namespace georank {

void add_fold(const Workshop& workshop, Candidates& candidates) {
  const Problem& problem = workshop.problem;
  if (auto folded = fold_grid(problem.pattern, problem.machine.spec, problem.sites)) {
    candidates.push_back({"fold", [&workshop, assignment = std::move(*folded)](Random& /*random*/) {
                            return workshop.layout(assignment);
                          }});
  }
}

}  // namespace georank
