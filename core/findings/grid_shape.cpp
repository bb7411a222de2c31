#include "core/findings/grid_shape.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/pattern/strided_grid.hpp"

namespace georank {
namespace {

constexpr int kMostAxes = 4;
/// The faces must carry this share of the run's traffic.
constexpr double kLeastShareOfFaces = 0.5;
/// Another grid is advised if its faces send at most this share. A particle code's faces vary from
/// rank to rank and grow with each axis that has been exchanged, so they say less of its box.
constexpr double kClearShare = 0.85;
constexpr double kClearShareOfUnevenFaces = 0.6;
constexpr double kMisfitOfEvenFaces = 1e-4;

/// An axis that is cut at all. Nothing shows how long the mesh is along any other.
struct Axis {
  int number;
  /// The bytes across one cut through the whole mesh.
  double cut;
  bool is_periodic;

  [[nodiscard]] double bytes(int extent) const {
    return cut * (is_periodic && extent > 1 ? extent : extent - 1);
  }
};

/// Empty unless every axis that is cut has its faces.
std::vector<Axis> axes_of(const Grid& grid) {
  // Traffic cannot show that an axis of two is periodic, so it is taken to be like the long ones.
  const auto long_axes = std::ranges::count_if(grid.extents, [](int extent) { return extent > 2; });
  const bool are_all_periodic = grid.order == Order::kColumn && long_axes > 0 &&
                                std::ranges::count(grid.periodic, true) == long_axes;
  std::vector<Axis> axes;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const int extent = grid.extents[axis];
    const auto face = std::ranges::find_if(grid.stencil, [&](const StencilEntry& entry) {
      return entry.offset[axis] != 0 &&
             std::ranges::count(entry.offset, 0) == grid.dimensions() - 1;
    });
    if (extent == 1) continue;
    if (face == grid.stencil.end()) return {};
    const bool hides_two_faces = are_all_periodic && !grid.periodic[axis];
    axes.push_back({axis, face->weight * grid.size() / extent / (hides_two_faces ? 2 : 1),
                    grid.periodic[axis] || hides_two_faces});
  }
  return axes;
}

struct Shape {
  double bytes;
  std::vector<int> extents;
};

/// Tries every way to deal `ranks` to the `axes`, after those that `shape` has already.
void try_shapes(std::span<const Axis> axes, int ranks, Shape shape, Shape& best) {
  const double before = shape.bytes;
  for (const int extent : axes.size() == 1 ? std::vector{ranks} : divisors(ranks)) {
    shape.extents[axes[0].number] = extent;
    shape.bytes = before + axes[0].bytes(extent);
    if (shape.bytes >= best.bytes) continue;
    if (axes.size() == 1) {
      best = shape;
    } else {
      try_shapes(axes.subspan(1), ranks / extent, shape, best);
    }
  }
}

}  // namespace

std::optional<Finding> find_better_grid(const Profile& profile, double volume, double seconds) {
  if (!profile.grid || profile.misfit > GridFit::kMostMisfit) return std::nullopt;
  const Grid& grid = profile.grid->grid;
  const std::vector<Axis> axes = axes_of(grid);
  if (length(axes) < 2 || length(axes) > kMostAxes) return std::nullopt;
  double bytes = 0;
  for (const Axis& axis : axes) bytes += axis.bytes(grid.extents[axis.number]);
  if (bytes < kLeastShareOfFaces * volume) return std::nullopt;
  const double clear =
      profile.misfit <= kMisfitOfEvenFaces ? kClearShare : kClearShareOfUnevenFaces;
  Shape best{clear * bytes, {}};
  try_shapes(axes, grid.size(), {0, grid.extents}, best);
  if (best.extents.empty()) return std::nullopt;

  const double loss = seconds * std::min((bytes - best.bytes) / volume, 1.0);
  const std::string gain =
      concat(" would send ", fixed(100 * (1 - best.bytes / bytes), 0), "% less");
  const bool is_declared = grid.order == Order::kRow;
  const std::string shape = join(best.extents, "x");
  const std::string reverse = join(std::vector(best.extents.rbegin(), best.extents.rend()), "x");
  return Finding{Finding::Code::kGridShape, loss,
                 concat("by the sizes of its faces, a process grid of ", shape, gain, " than its ",
                        join(grid.extents, "x"), ", and by the model save about ",
                        human_seconds(loss), "; set that in the program's input",
                        is_declared ? ""
                                    : concat(", or ", reverse,
                                             " if its ranks run fastest along the last axis")),
                 concat("a process grid of ", shape, is_declared ? "" : " (fastest axis first)",
                        gain, "; set it in the input")};
}

}  // namespace georank
