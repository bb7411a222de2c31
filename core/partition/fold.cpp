#include "core/partition/fold.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/base/random.hpp"
#include "core/transform/machine_points.hpp"

namespace georank {
namespace {

struct Digit {
  int radix;
  /// The axis of the box, or -1 for the inside of a router.
  int box_axis;
  int grid_axis = 0;
  /// The hops that a change by one takes.
  int stride = 0;
};

struct Box {
  std::vector<int> extents;
  /// Whether an axis is a whole ring of a torus.
  std::vector<bool> wraps;
  std::vector<int> strides;
  std::vector<int> site_of_cell;
};

std::optional<Box> as_box(const NetworkSpec& network, const Sites& sites) {
  if (!network.is_lattice() ||
      std::ranges::count(sites.capacities, sites.capacities[0]) != sites.count()) {
    return std::nullopt;
  }
  const Points points = machine_points(network, sites.positions, {});
  Box box;
  std::vector<int> cell_of_site(sites.count());
  for (int axis = 0; axis < points.dimensions; ++axis) {
    double low = points[0][axis];
    double high = low;
    for (int site = 0; site < sites.count(); ++site) {
      low = std::min(low, points[site][axis]);
      high = std::max(high, points[site][axis]);
    }
    box.strides.push_back(static_cast<int>(product(box.extents)));
    box.extents.push_back(static_cast<int>(high - low) + 1);
    box.wraps.push_back(network.wraps(axis) && box.extents[axis] == network.extents[axis]);
    if (product(box.extents) > sites.count()) return std::nullopt;
    for (int site = 0; site < sites.count(); ++site) {
      cell_of_site[site] += static_cast<int>(points[site][axis] - low) * box.strides[axis];
    }
  }
  box.site_of_cell = inverse(cell_of_site);
  return box;
}

/// The digits of each grid axis, the fastest first. Neighbouring digits of a box axis become one.
/// `digits` lists each box axis from its lowest digit up.
std::vector<std::vector<Digit>> counters_of(const std::vector<Digit>& digits, int grid_axes) {
  std::vector<std::vector<Digit>> counters(grid_axes);
  int stride = 0;
  for (int i = 0; i < length(digits); ++i) {
    const Digit& digit = digits[i];
    const bool continues = i > 0 && digits[i - 1].box_axis == digit.box_axis;
    if (!continues) stride = digit.box_axis < 0 ? 0 : 1;
    auto& counter = counters[digit.grid_axis];
    if (continues && digits[i - 1].grid_axis == digit.grid_axis) {
      counter.back().radix *= digit.radix;
    } else {
      counter.push_back({digit.radix, digit.box_axis, digit.grid_axis, stride});
    }
    stride *= digit.radix;
  }
  // An even digit last lets a periodic axis end next to where it began.
  for (auto& counter : counters) {
    std::ranges::sort(counter, {}, [](const Digit& digit) {
      return std::tuple(digit.stride, digit.radix % 2 == 0, -digit.radix, digit.box_axis);
    });
  }
  return counters;
}

/// The offset in the box, on each of its axes, of one coordinate of the grid.
void add_offset(const std::vector<Digit>& counter, int coordinate, std::span<int> offset) {
  for (const Digit& digit : counter) {
    const int value = coordinate % digit.radix;
    coordinate /= digit.radix;
    if (digit.box_axis < 0) continue;
    offset[digit.box_axis] +=
        digit.stride * (coordinate % 2 == 0 ? value : digit.radix - 1 - value);
  }
}

double cost_of(const std::vector<Digit>& digits, const Grid& grid, const Box& box) {
  const auto hops = [&](int axis, int steps) {
    return box.wraps[axis] ? std::min(steps, box.extents[axis] - steps) : steps;
  };
  const auto counters = counters_of(digits, grid.dimensions());
  double cost = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const int extent = grid.extents[axis];
    double line = 0;
    int repeats = extent;
    for (const Digit& digit : counters[axis]) {
      repeats /= digit.radix;
      if (digit.box_axis >= 0) {
        line += 1.0 * repeats * (digit.radix - 1) * hops(digit.box_axis, digit.stride);
      }
    }
    if (grid.periodic[axis]) {
      std::vector<int> last(box.extents.size());
      add_offset(counters[axis], extent - 1, last);
      for (int i = 0; i < length(last); ++i) line += hops(i, last[i]);
    }
    for (const StencilEntry& entry : grid.stencil) {
      cost += entry.weight * std::abs(entry.offset[axis]) * line / extent;
    }
  }
  return cost;
}

/// The digits of the slots' addresses, dealt to the grid's axes in any way that fits.
std::vector<Digit> deal_digits(const Grid& grid, const Box& box, int capacity) {
  std::vector<Digit> digits;
  auto wanted = grid.extents;
  for (int axis = -1; axis < length(box.extents); ++axis) {
    for (const int prime : prime_factors(axis < 0 ? capacity : box.extents[axis])) {
      const auto taker = std::ranges::find_if(wanted, [&](int left) { return left % prime == 0; });
      *taker /= prime;
      digits.push_back({prime, axis, static_cast<int>(taker - wanted.begin())});
    }
  }
  return digits;
}

/// A walk that takes any change below a shrinking margin.
std::vector<Digit> improve(std::vector<Digit> digits, const Grid& grid, const Box& box) {
  constexpr int kRounds = 8;
  const int steps = 8 * length(digits) * length(digits);
  Random random(1);
  double cost = cost_of(digits, grid, box);
  std::pair best(cost, digits);
  for (int step = 0; step < kRounds * steps; ++step) {
    auto changed = digits;
    Digit& a = changed[random.below(length(digits))];
    Digit& b = changed[random.below(length(digits))];
    if (a.radix == b.radix && a.grid_axis != b.grid_axis) {
      std::swap(a.grid_axis, b.grid_axis);
    } else if (a.radix != b.radix && a.box_axis == b.box_axis) {
      std::swap(a, b);
    } else {
      continue;
    }
    const double new_cost = cost_of(changed, grid, box);
    const double heat = 1 - 1.0 * (step % steps) / steps;
    if (new_cost > cost * (1 + 0.3 * heat * heat * random.fraction())) continue;
    digits = std::move(changed);
    cost = new_cost;
    if (cost < best.first) best = {cost, digits};
  }
  return best.second;
}

}  // namespace

std::optional<Assignment> fold_grid(const Pattern& pattern, const NetworkSpec& network,
                                    const Sites& sites) {
  const auto box = pattern.grid ? as_box(network, sites) : std::nullopt;
  if (!box) return std::nullopt;
  const Grid& grid = *pattern.grid;
  const auto digits = improve(deal_digits(grid, *box, sites.capacities[0]), grid, *box);
  const auto counters = counters_of(digits, grid.dimensions());

  Assignment assignment(pattern.size());
  std::vector<int> offset(box->extents.size());
  for (int rank = 0; rank < pattern.size(); ++rank) {
    std::ranges::fill(offset, 0);
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      add_offset(counters[axis], static_cast<int>(pattern.points[rank][axis]), offset);
    }
    assignment[rank] = box->site_of_cell[std::inner_product(offset.begin(), offset.end(),
                                                            box->strides.begin(), 0)];
  }
  return assignment;
}

}  // namespace georank
