#include "core/base/text.hpp"
#include "core/partition/recursive_map.hpp"
#include "core/search/candidates/candidates.hpp"

namespace georank {
namespace {

/// The family's shares of the work. A grid has better candidates, and gets one only if it is cheap.
constexpr double kIrregularShare = 0.4;
constexpr double kGridShare = 0.08;
constexpr int kMostCandidates = 8;

/// Past this many tries of each bisection, another candidate gains more than another try.
constexpr int kTries = 3;

}  // namespace

/// Recursive multilevel bisection of the ranks' graph, in step with cuts of the network.
void add_multilevel(const SearchContext& context, Candidates& candidates) {
  const Pattern& pattern = context.problem.pattern;
  const double work = context.bisection_work(context.graph(), kTries);
  const int count = context.affordable(pattern.is_plain_grid() ? kGridShare : kIrregularShare, work,
                                       pattern.is_plain_grid() ? 0 : 1, kMostCandidates);
  const int tries = work < context.work ? kTries : 1;
  for (int attempt = 0; attempt < count; ++attempt) {
    const auto build = [&context, tries](Random& random) {
      return context.layout(recursive_map(context.graph(), context.problem.anchor, context.target(),
                                          context.periods, tries, random));
    };
    candidates.push_back({concat("multilevel ", attempt), build});
  }
}

}  // namespace georank
