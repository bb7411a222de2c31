#include "core/search/search.hpp"

#include <limits>
#include <map>

#include "core/base/log.hpp"
#include "core/base/text.hpp"
#include "core/machine/nearby_sites.hpp"
#include "core/refine/move_ranks.hpp"
#include "core/refine/rebalance.hpp"
#include "core/refine/slot_placement.hpp"
#include "core/search/candidates/candidates.hpp"
#include "core/search/objective.hpp"
#include "core/transform/machine_points.hpp"

namespace georank {
namespace {

constexpr double kUnknown = std::numeric_limits<double>::infinity();

/// Shares of the work. Building the candidates takes the rest.
constexpr double kScreeningShare = 0.1;
constexpr double kRefiningShare = 0.65;

/// Small jobs get more work for each edge than large ones, and networks with less to gain get less.
double default_work(const Problem& problem) {
  const double size = SearchContext::graph_work(problem.pattern.graph);
  const double work =
      std::min(1e4 * size, std::max(2.4e5 * std::pow(size, 0.6), 1.5e4 * std::pow(size, 0.8))) /
      problem.distances.slowness();
  if (problem.machine.spec.kind == NetworkKind::kFlat && problem.pattern.grid) return 0.3 * work;
  return problem.machine.spec.is_lattice() ? work : 0.7 * work;
}

class Search {
 public:
  Search(const Problem& problem, double effort, Team& team)
      : problem_(problem),
        graph_(problem.pattern.graph),
        team_(team),
        context_{problem, machine_points(problem.machine.spec, problem.sites.positions, {}),
                 effort * default_work(problem)},
        nearby_(nearby_sites(problem.machine.spec, problem.sites, 14)),
        objective_(problem) {
    candidates_.push_back({"launcher", [this](Random& /*random*/) {
                             return context_.layout(problem_.sites.site_of_slot);
                           }});
    for (const auto add : {add_fold, add_strips, add_curves, add_multilevel, add_ring}) {
      add(context_, candidates_);
    }
  }

  Mapping run() {
    const auto finalists = screen();
    std::vector<double> ratings(finalists.size(), kUnknown);
    const auto winner = [&] {
      return static_cast<int>(std::ranges::min_element(ratings) - ratings.begin());
    };
    Mapping best(graph_.size());
    for (int place = team_.index(); place < length(finalists); place += team_.size()) {
      Mapping mapping =
          place_on_slots(problem_, refine(finalists[place], kRefiningShare / length(finalists)));
      ratings[place] = objective_.rate(mapping);
      if (winner() == place) best = std::move(mapping);
    }
    team_.minimum(ratings);
    // Without a gain, ranks move only inside their nodes, if there is anything to gain there.
    if (ratings[winner()] >= objective_.launcher_rating()) return place_within_nodes(problem_);
    team_.broadcast(best, team_.owner(winner()));
    return best;
  }

 private:
  struct Rated {
    Layout layout;
    /// The layout's assignment, with rank 0 moved to the site of slot 0.
    Assignment assignment;
    double rating = kUnknown;
  };

  [[nodiscard]] Rated rate(Layout layout) const {
    Assignment assignment = layout.assignment();
    pin_first_rank(problem_, assignment);
    const double rating = objective_.estimate(assignment);
    return {std::move(layout), std::move(assignment), rating};
  }

  void report(double share, std::string_view stage, const Rated& rated) {
    team_.progress(done_ += share);
    log::debug(concat(stage, ": ", fixed(rated.rating / graph_.total_weight(), 4)));
  }

  /// True if it helped.
  bool try_moving_tiles(double share, double hot, double cold, Random& random, Rated& best) const {
    if (context_.is_flat()) return false;
    auto moved =
        move_tiles(problem_, nearby_, {share * context_.work, hot, cold}, random, best.layout);
    if (!moved) return false;
    Rated rated = rate(std::move(*moved));
    if (rated.rating >= best.rating) return false;
    best = std::move(rated);
    return true;
  }

  bool try_moving_ranks(double share, double hot, Random& random, Rated& best) const {
    Assignment moved =
        move_ranks(problem_, {share * context_.work, hot, 0.25}, random, best.assignment);
    const double rating = objective_.estimate(moved);
    if (rating >= best.rating) return false;
    best = {{}, std::move(moved), rating};
    return true;
  }

  /// A short anneal tells better than the raw layout what a long one will give.
  [[nodiscard]] Rated build(int candidate) const {
    Random random(candidate);
    Rated rated = rate(candidates_[candidate].build(random));
    try_moving_tiles(kScreeningShare / length(candidates_), 2.5, 0.4, random, rated);
    return rated;
  }

  /// Rates every candidate, and returns the best few.
  std::vector<int> screen() {
    const int finalists =
        std::min(context_.affordable(1, 2000 * context_.pass_work(), 1, 4), length(candidates_));
    std::vector<double> ratings(candidates_.size(), kUnknown);
    const auto ranking = [&] {
      auto order = sequence(length(ratings));
      std::ranges::stable_sort(order, {}, [&](int candidate) { return ratings[candidate]; });
      order.resize(finalists);
      return order;
    };
    for (int candidate = team_.index(); candidate < length(candidates_);
         candidate += team_.size()) {
      const Rated& rated = built_[candidate] = build(candidate);
      ratings[candidate] = rated.rating;
      report((1 - kRefiningShare) / length(candidates_), candidates_[candidate].name, rated);
      std::erase_if(built_, [best = ranking()](const auto& entry) {
        return std::ranges::count(best, entry.first) == 0;
      });
    }
    team_.minimum(ratings);
    return ranking();
  }

  /// Whole tiles first, then single ranks. Each goes hot first, which finds better layouts; if that
  /// only wrecks a good start, the rest of its work goes into a cool pass.
  Assignment refine(int candidate, double share) {
    Rated best = built_.contains(candidate) ? std::move(built_[candidate]) : build(candidate);
    Random random(~candidate);
    const bool has_tiles = graph_.size() > problem_.sites.count();
    double tiles = share * (problem_.pattern.is_plain_grid() ? 0.3 : 0.15);
    if (!has_tiles) tiles = share;
    if (context_.is_flat()) tiles = 0;
    if (!try_moving_tiles(0.8 * tiles, 3.5, 0.6, random, best)) {
      try_moving_tiles(0.3 * tiles, 1, 0.3, random, best);
    }
    report(tiles, "tiles moved", best);

    const double ranks = share - tiles;
    if (ranks * context_.work > 30 * context_.pass_work()) {
      if (!try_moving_ranks(0.85 * ranks, 3, random, best)) {
        try_moving_ranks(0.25 * ranks, 0.7, random, best);
      }
      report(ranks, "ranks moved", best);
    }
    return std::move(best.assignment);
  }

  const Problem& problem_;
  const Graph& graph_;
  Team& team_;
  SearchContext context_;
  PointList<int> nearby_;
  Objective objective_;
  Candidates candidates_;
  /// The best candidates that this member has built.
  std::map<int, Rated> built_;
  double done_ = 0;
};

}  // namespace

Mapping search(const Problem& problem, double effort, Team& team) {
  if (problem.pattern.graph.arc_count() == 0) return sequence(problem.pattern.size());
  if (problem.machine.node_count() == 1) return place_within_nodes(problem);
  return Search(problem, effort, team).run();
}

}  // namespace georank
