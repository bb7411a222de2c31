#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "core/partition/multi_jagged.hpp"
#include "core/refine/move_tiles.hpp"

namespace georank {

/// One way to begin. Building it again, anywhere, gives the same layout.
struct Candidate {
  std::string name;
  std::function<Layout(Random&)> build;
};

/// What candidates are made from.
struct SearchContext {
  const Problem& problem;
  /// The sites, on a torus unrolled at its gaps.
  Points site_points;
  /// The work of the whole search, in arcs visited.
  double work;

  [[nodiscard]] Target target() const {
    return {site_points, problem.sites.capacities, !problem.machine.spec.is_lattice()};
  }
  [[nodiscard]] bool is_flat() const { return problem.machine.spec.kind == NetworkKind::kFlat; }

  [[nodiscard]] Layout layout(Assignment assignment) const {
    return Layout::of_sites(std::move(assignment), problem.sites.count());
  }

  /// How many jobs of this size fit into a share of the work, within bounds.
  [[nodiscard]] int affordable(double share, double work_each, int least, int most) const {
    return static_cast<int>(std::clamp<double>(share * work / work_each, least, most));
  }

  /// The work of one look at every edge.
  [[nodiscard]] double pass_work() const { return graph_work(problem.pattern.graph); }
  static double graph_work(const Graph& graph) {
    return static_cast<double>(graph.arc_count()) + graph.size();
  }
  /// The work of cutting this many points down to sites, by planes or by multilevel bisection.
  [[nodiscard]] double cutting_work(int points) const {
    return 25.0 * (points + problem.sites.count()) * std::log2(problem.sites.count() + 1);
  }
  [[nodiscard]] double bisection_work(const Graph& graph) const {
    return (40 * graph_work(graph) + 150.0 * graph.size()) * std::log2(problem.sites.count() + 1);
  }
};

using Candidates = std::vector<Candidate>;

/// Each family adds those of its candidates that suit the problem and its share of the work.
void add_fold(const SearchContext& context, Candidates& candidates);
void add_strips(const SearchContext& context, Candidates& candidates);
void add_ring(const SearchContext& context, Candidates& candidates);
void add_curves(const SearchContext& context, Candidates& candidates);
void add_multilevel(const SearchContext& context, Candidates& candidates);

/// The options of attempt number `attempt`: first each curve as the paper has it, then random
/// rotations, reflections and kinds of cut.
CutOptions vary_cuts(int attempt, int task_axes, int site_axes, Random& random);

}  // namespace georank
