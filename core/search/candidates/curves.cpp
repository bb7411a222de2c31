#include <array>
#include <memory>

#include "core/base/text.hpp"
#include "core/pattern/embedding.hpp"
#include "core/search/candidates/candidates.hpp"
#include "core/transform/sphere.hpp"

namespace georank {

CutOptions vary_cuts(int attempt, int task_axes, int site_axes, Random& random) {
  constexpr std::array kCurves{Curve::kFlippedZ, Curve::kHilbert, Curve::kZ,
                               Curve::kModifiedFlippedZ};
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
  // With one rank on each site there are no tiles to make, and curves are the main hope.
  const bool has_tiles = pattern.size() > context.problem.sites.count();
  const int count = context.affordable(
      has_tiles ? (pattern.grid ? 0.04 : 0.015) : 0.15,
      context.cutting_work(pattern.size()) + 6 * context.pass_work(), has_tiles ? 1 : 4, 32);
  const bool has_switches = context.target().is_switched && !context.is_flat();
  const int slabbed = has_switches && !pattern.points.empty() ? 2 : 0;
  const auto inferred = std::make_shared<Points>();
  const bool is_sphere = !pattern.grid && lie_on_sphere(pattern.points);
  for (int attempt = 0; attempt < count + slabbed; ++attempt) {
    const auto build = [&context, &pattern, inferred, is_sphere, attempt, count](Random& random) {
      if (pattern.points.empty() && inferred->empty()) *inferred = infer_coordinates(pattern.graph);
      constexpr std::array kTransforms{TaskTransform::kFaces, TaskTransform::kCube,
                                       TaskTransform::kNone};
      const Points unfolded =
          is_sphere ? transform_tasks(pattern.points, kTransforms[attempt % 3]) : Points{};
      const Points& points =
          is_sphere ? unfolded : (pattern.points.empty() ? *inferred : pattern.points);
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
