#pragma once

#include "core/refine/context.hpp"
#include "core/refine/load_limits.hpp"
#include "core/search/regions.hpp"

namespace georank {

/// An assignment that meets the problem's constraints.
struct Solution {
  Assignment assignment;
  Rating rating;
};

/// Improves one layout by anneals. Each starts from the best solution so far, and returns whether
/// it found a better one. Every member of the team ends with the same solutions.
class Refiner {
 public:
  /// Each anneal is cut into `regions`, which the team shares.
  Refiner(const SearchContext& context, Layout start, Random random, Team& team, int regions);

  /// Exchanges whole tiles: those of the start, or the contents of sites once ranks have moved.
  bool exchange_tiles(const Schedule& schedule);
  /// Exchanges single ranks in pairs.
  bool exchange_ranks(const Schedule& schedule);
  /// Moves single ranks across the borders of their sites.
  bool move_ranks(const Schedule& schedule);

  /// Makes the later anneals give up hops to bring the busiest link and node down to the
  /// baseline's, with this penalty in hops for each unit of overload.
  void repair_overloads(int penalty) { repair_penalty_ = penalty; }

  /// Leaves out of later anneals only the edges that are negligible beside the present solution.
  void review_light_edges();

  /// The solution of least cost, and its tiles.
  [[nodiscard]] const Solution& best();
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// The solution of least cost among those seen that are allowed. It may have no ranks.
  [[nodiscard]] const Solution& best_allowed();

 private:
  [[nodiscard]] const Graph& graph() const {
    return heavy_edges_ ? *heavy_edges_ : context_.graph();
  }
  [[nodiscard]] LoadLimits limits_for(const Region& region);
  std::optional<Layout> anneal_tiles(Layout layout, const Schedule& schedule, bool are_ranks);
  void anneal(const Annealer& annealer, const Schedule& schedule, int regions, Region& region);
  bool consider(Layout layout);

  const SearchContext& context_;
  const Problem& problem_;
  Random random_;
  Team& team_;
  int regions_;
  int repair_penalty_ = 0;
  std::optional<Graph> heavy_edges_;
  Layout layout_;
  /// It has no ranks until it is first needed, since a start is often replaced unrated.
  Solution best_;
  Solution best_allowed_;
};

}  // namespace georank
