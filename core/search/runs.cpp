#include "core/search/runs.hpp"

#include "core/base/text.hpp"
#include "core/search/search.hpp"

namespace georank {
namespace {

/// The effort of the search among the runs, beside that of the whole search.
constexpr double kEffortShare = 0.4;

Layout place_runs(const SearchContext& context, int run_length) {
  const Problem& problem = context.problem;
  const int runs = problem.pattern.size() / run_length;
  const auto run_of_rank = block_slots(problem.pattern.size(), run_length);
  const Pattern pattern =
      Pattern{context.graph(), {}, problem.pattern.grid}.contract(run_of_rank, runs);

  std::vector<int> slots;
  std::vector<int> seen(problem.sites.count());
  for (int slot = 0; slot < problem.pattern.size(); ++slot) {
    if (seen[problem.sites.site_of_slot[slot]]++ % run_length == 0) slots.push_back(slot);
  }
  Machine machine = problem.machine.subset(slots);
  machine.forget_inside_of_nodes();

  Problem reduced(pattern, machine,
                  classes_by_remainder(machine, problem.classes.count / run_length));
  reduced.share_of_job = problem.share_of_job;
  Team alone;
  const Assignment sites = reduced.sites_of(search(reduced, kEffortShare * context.effort, alone));
  Assignment assignment = run_of_rank;
  for (int& run : assignment) run = sites[run];
  return context.layout(std::move(assignment));
}

}  // namespace

void add_runs(const SearchContext& context, Candidates& candidates) {
  const Problem& problem = context.problem;
  int run_length = problem.classes.count;
  for (const int capacity : problem.sites.capacities) run_length = std::gcd(run_length, capacity);
  if (run_length == 1 || problem.classes.keeps_launcher_counts) return;
  candidates.push_back({concat("runs of ", run_length), [&context, run_length](Random& /*random*/) {
                          return place_runs(context, run_length);
                        }});
}

}  // namespace georank
