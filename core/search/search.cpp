#include "core/search/search.hpp"

#include <limits>
#include <mutex>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/refine/slot_placement.hpp"
#include "core/search/candidates/candidates.hpp"
#include "core/search/stages.hpp"

namespace georank {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::infinity();

/// Shares of the work. Each family of candidates has its own share for building them.
constexpr double kScreeningShare = 0.1;
constexpr double kRefiningShare = 0.65;

/// Another finalist pays only once each can have this many passes over the graph.
constexpr double kPassesOfFinalist = 2000;
constexpr int kMostFinalists = 4;
/// Past this many passes, a finalist of a small job gains less than one more finalist does.
constexpr double kMostPassesOfFinalist = 5000;

int least_of(std::span<const double> values) {
  return static_cast<int>(std::ranges::min_element(values) - values.begin());
}

class Search {
 public:
  Search(const Problem& problem, double effort, Team& team)
      : context_(problem, effort), team_(team) {
    for (const auto add : {add_launcher, add_multilevel, add_tiles_first, add_fold, add_strips,
                           add_curves, add_ring}) {
      add(context_, candidates_);
    }
  }

  Mapping run() {
    // A large job has one finalist, and the team shares its regions. A smaller job has several.
    int wanted =
        context_.affordable(1, kPassesOfFinalist * context_.pass_work(), 1, kMostFinalists);
    wanted = context_.affordable(1, kMostPassesOfFinalist * context_.pass_work(), wanted,
                                 std::max(wanted, length(candidates_)));
    const int regions = wanted == 1 ? region_count(context_.problem.sites.count()) : 1;
    if (regions == 1) wanted = std::max(wanted, 2);
    const std::vector<int> finalists = screen(wanted);

    std::vector<Mapping> mappings(candidates_.size());
    std::vector<double> costs(candidates_.size(), kUnknown);
    const auto finish = [&](int candidate, Team& team) {
      Refiner refiner(context_, std::move(layouts_[candidate]), Random(~candidate), team, regions);
      refine(context_, kRefiningShare / length(finalists), refiner,
             [&](double share, std::string_view stage) {
               report(share, concat(candidates_[candidate].name, ", ", stage),
                      refiner.best().rating);
             });
      const Solution& solution = refiner.best_allowed();
      if (solution.assignment.empty()) return;
      mappings[candidate] = place_on_slots(context_.problem, solution.assignment);
      costs[candidate] =
          context_.objective.rate_nodes(mappings[candidate], solution.rating).penalised_hops();
    };
    if (regions > 1) {
      for (const int candidate : finalists) {
        team_.share(layouts_[candidate].tile_of_rank, team_.owner(candidate));
        team_.share(layouts_[candidate].site_of_tile, team_.owner(candidate));
        finish(candidate, team_);
      }
    } else {
      // Each finalist is refined by the member that has built it.
      team_.run(length(candidates_), [&](int candidate) {
        Team alone;
        if (std::ranges::count(finalists, candidate) > 0) finish(candidate, alone);
      });
    }
    team_.minimum(costs);
    const int winner = least_of(costs);
    if (costs[winner] >= context_.objective.baseline_rating().penalised_hops()) {
      return place_as_launched(context_.problem);
    }
    mappings[winner].resize(context_.problem.pattern.size());
    team_.broadcast(mappings[winner], team_.owner(winner));
    return std::move(mappings[winner]);
  }

 private:
  void report(double share, std::string_view stage, const Rating& rating) {
    const std::lock_guard lock(mutex_);
    team_.progress(std::min(1.0, done_ += share));
    log::debug(concat(stage, ": ", fixed(rating.weighted_hops / total_weight_, 4),
                      " hops, busiest link ", fixed(rating.link_ratio, 3), " and node ",
                      fixed(rating.node_ratio, 3), " of the launcher's"));
  }

  /// What refining may make of a solution. In an irregular graph, moving a few ranks usually
  /// relieves the busiest node, so that is not yet held against it.
  [[nodiscard]] double promise(Rating rating) const {
    if (!context_.problem.pattern.is_plain_grid()) rating.node_ratio = 1;
    return rating.penalised_hops();
  }

  /// Builds and rates every candidate, and returns the `wanted` best. The best one that is allowed
  /// is always among them, if need be as one more.
  std::vector<int> screen(int wanted) {
    const int count = length(candidates_);
    layouts_.resize(count);
    // The second half repeats the promises of the candidates that are allowed.
    std::vector<double> promises(2 * candidates_.size(), kUnknown);
    team_.run(count, [&](int candidate) {
      Random random(candidate);
      Layout start = candidates_[candidate].build(random);
      if (!fit_to_classes(context_, start)) return;
      Team alone;
      Refiner refiner(context_, std::move(start), random, alone, 1);
      screen_briefly(context_, kScreeningShare / count, refiner);
      const Rating rating = refiner.best().rating;
      layouts_[candidate] = refiner.layout();
      promises[candidate] = promise(rating);
      if (rating.is_allowed()) promises[count + candidate] = promises[candidate];
      report((1 - kRefiningShare) / count, candidates_[candidate].name, rating);
    });
    team_.minimum(promises);

    auto chosen = sequence(count);
    std::ranges::stable_sort(chosen, {}, [&](int candidate) { return promises[candidate]; });
    chosen.resize(std::min(wanted, count));
    const int best_allowed = least_of(std::span(promises).last(count));
    if (std::ranges::count(chosen, best_allowed) == 0) chosen.push_back(best_allowed);
    std::erase_if(chosen, [&](int candidate) { return promises[candidate] == kUnknown; });
    for (int candidate = 0; candidate < count; ++candidate) {
      if (std::ranges::count(chosen, candidate) == 0) layouts_[candidate] = {};
    }
    return chosen;
  }

  const SearchContext context_;
  Team& team_;
  double total_weight_ = context_.problem.pattern.graph.total_weight();
  Candidates candidates_;
  /// Those of the candidates that this member has built.
  std::vector<Layout> layouts_;
  std::mutex mutex_;
  double done_ = 0;
};

}  // namespace

Mapping search(const Problem& problem, double effort, Team& team) {
  if (problem.pattern.graph.arc_count() == 0 || problem.machine.node_count() == 1) {
    return place_as_launched(problem);
  }
  return Search(problem, effort, team).run();
}

}  // namespace georank
