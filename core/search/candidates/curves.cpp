#include <array>
#include <memory>
#include <mutex>

#include "core/base/text.hpp"
#include "core/pattern/embedding.hpp"
#include "core/search/candidates/candidates.hpp"
#include "core/transform/sphere.hpp"

namespace georank {
namespace {

/// The family's shares of the work. With one rank on each site there are no tiles to make, and
/// curves are the main hope. Otherwise they rarely beat strips, and hardly ever multilevel
/// bisection.
constexpr double kShareWithoutTiles = 0.15;
constexpr double kCurveGridShare = 0.04;
constexpr double kCurveIrregularShare = 0.015;
constexpr int kMostCurves = 32;
/// Under switches, further variations cut slabs for the top switches: one by bisection below them,
/// and one by multisection.
constexpr int kSlabbedVariations = 2;
/// The work of rating a candidate, in passes over the graph.
constexpr double kPassesOfRating = 6;

constexpr std::array kCurves{Curve::kFlippedZ, Curve::kHilbert, Curve::kZ,
                             Curve::kModifiedFlippedZ};

/// How many variations to try. Without tiles that is at least each of the paper's curves.
int count_variations(const SearchContext& context) {
  const Pattern& pattern = context.problem.pattern;
  const double work = context.cutting_work(pattern.size()) + kPassesOfRating * context.pass_work();
  if (pattern.size() == context.problem.sites.count()) {
    return context.affordable(kShareWithoutTiles, work, length(kCurves), kMostCurves);
  }
  if (pattern.grid) return context.affordable(kCurveGridShare, work, 0, kMostCurves);
  return pattern.points.empty() ? 0
                                : context.affordable(kCurveIrregularShare, work, 1, kMostCurves);
}

/// Coordinates for a graph that has none. The first candidate that needs them computes them.
class InferredPoints {
 public:
  const Points& of(const Graph& graph) {
    const std::lock_guard lock(mutex_);
    if (points_.empty()) points_ = infer_coordinates(graph);
    return points_;
  }

 private:
  std::mutex mutex_;
  Points points_;
};

}  // namespace

int attempt_past_plain_curves(int pass) { return pass == 0 ? 0 : length(kCurves) + pass - 1; }

CutOptions vary_cuts(int attempt, int task_axes, int site_axes, Random& random) {
  CutOptions options;
  if (attempt < length(kCurves)) {
    options.curve = kCurves[attempt];
    return options;
  }
  options.curve = attempt % 2 == 0 ? Curve::kFlippedZ : kCurves[random.below(length(kCurves))];
  options.prime_first = random.below(2) == 0;
  options.alternate = random.below(4) == 0;
  options.depth = random.below(4) == 0 ? task_axes : 0;
  options.tasks = {sequence(task_axes), random.next()};
  options.sites = {sequence(site_axes), 0};
  random.shuffle(options.tasks.axes);
  random.shuffle(options.sites.axes);
  return options;
}

/// The paper's method on single ranks, in many variations.
void add_curves(const SearchContext& context, Candidates& candidates) {
  const Pattern& pattern = context.problem.pattern;
  const int count = count_variations(context);
  const bool has_switches = context.target().is_switched && !context.is_flat();
  const bool can_cut_slabs = has_switches && !pattern.points.empty();
  const int slabbed = can_cut_slabs ? kSlabbedVariations : 0;
  const auto inferred = std::make_shared<InferredPoints>();
  const bool is_sphere = !pattern.grid && lie_on_sphere(pattern.points);
  for (int attempt = 0; attempt < count + slabbed; ++attempt) {
    const auto build = [&context, &pattern, inferred, is_sphere, attempt, count](Random& random) {
      constexpr std::array kTransforms{TaskTransform::kFaces, TaskTransform::kCube,
                                       TaskTransform::kNone};
      const Points unfolded =
          is_sphere ? transform_tasks(pattern.points, kTransforms[attempt % 3]) : Points{};
      const Points& points =
          is_sphere ? unfolded
                    : (pattern.points.empty() ? inferred->of(context.graph()) : pattern.points);
      auto options = vary_cuts(attempt < count ? attempt : 0, points.dimensions,
                               context.site_points.dimensions, random);
      options.top_slabs = attempt >= count;
      if (attempt > count) options.depth = points.dimensions + 1;
      return context.layout(multi_jagged(points, context.target(), options));
    };
    candidates.push_back({concat("curve ", attempt), build});
  }
}

}  // namespace georank
