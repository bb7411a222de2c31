#include <algorithm>
#include <cstdlib>
#include <utility>

#include "core/base/numbers.hpp"
#include "core/base/text.hpp"
#include "core/machine/networks/networks.hpp"

namespace georank {
namespace {

/// The signed number of steps along an axis: the shorter way round a ring, upward on a tie.
int steps_between(const NetworkSpec& spec, int axis, int from, int to) {
  const int steps = to - from;
  if (!spec.wraps(axis)) return steps;
  const int extent = spec.extents[axis];
  if (2 * steps > extent) return steps - extent;
  return 2 * steps <= -extent ? steps + extent : steps;
}

/// Routes go along the first axis, then the second, and so on. Each line of routers holds the
/// differences between the loads of successive links, so a route costs the same at any length.
class LatticeLoads : public LinkLoads {
 public:
  explicit LatticeLoads(const NetworkSpec& spec) : spec_(spec) {
    for (const int extent : spec.extents) {
      axes_.push_back({std::vector<int>(product(spec.extents) / extent, -1), {}});
    }
  }

  [[nodiscard]] std::unique_ptr<LinkLoads> clone() const override {
    return std::make_unique<LatticeLoads>(*this);
  }

  void route(Position from, Position to, double volume) override {
    for (int axis = 0; axis < length(axes_); ++axis) {
      const int steps = steps_between(spec_, axis, from[axis], to[axis]);
      if (steps == 0) continue;
      const int extent = spec_.extents[axis];
      // Link p joins routers p and p + 1, and has one load for each direction.
      double* const changes = line(axis, from, to) + (steps > 0 ? 0 : extent);
      const int first = steps > 0 ? from[axis] : to[axis];
      const int end = first + std::abs(steps);
      changes[first] += volume;
      if (end > extent) changes[0] += volume;
      if (end != extent) changes[end > extent ? end - extent : end] -= volume;
    }
  }

  void for_each_link(const std::function<void(const Link&)>& visit) const override {
    for (int axis = 0; axis < length(axes_); ++axis) {
      const auto& changes = axes_[axis].changes;
      const std::size_t extent = spec_.extents[axis];
      for (std::size_t first = 0; first < changes.size(); first += extent) {
        const int link_class = 2 * axis + static_cast<int>(first / extent % 2);
        double load = 0;
        double peak = 0;
        for (int link = 0; link < spec_.extents[axis]; ++link) {
          load += changes[first + link];
          peak = std::max(peak, load);
          if (load > 1e-12 * peak) visit({link_class, load, spec_.bandwidth(axis, link)});
        }
      }
    }
  }

 private:
  /// Lines get their storage when first used: a job touches little of a large machine.
  struct Axis {
    std::vector<int> offset_of_line;
    std::vector<double> changes;
  };

  double* line(int axis, Position from, Position to) {
    int index = 0;
    for (int other = 0; other < length(axes_); ++other) {
      if (other != axis) index = index * spec_.extents[other] + (other < axis ? to : from)[other];
    }
    auto& [offset_of_line, changes] = axes_[axis];
    if (offset_of_line[index] < 0) {
      offset_of_line[index] = length(changes);
      changes.resize(changes.size() + std::size_t{2} * spec_.extents[axis]);
    }
    return &changes[offset_of_line[index]];
  }

  const NetworkSpec& spec_;
  std::vector<Axis> axes_;
};

/// A torus or a mesh.
class Lattice : public Network {
 public:
  explicit Lattice(NetworkSpec spec) : spec_(std::move(spec)) {}

  [[nodiscard]] int hops(Position from, Position to) const override {
    int count = 0;
    for (int axis = 0; axis < length(from); ++axis) {
      count += std::abs(steps_between(spec_, axis, from[axis], to[axis]));
    }
    return count;
  }

  [[nodiscard]] std::vector<std::string> link_classes() const override {
    std::vector<std::string> names;
    for (int axis = 0; axis < length(spec_.extents); ++axis) {
      const auto name = static_cast<char>((length(spec_.extents) <= 3 ? 'x' : 'a') + axis);
      names.insert(names.end(), {concat(name, '+'), concat(name, '-')});
    }
    return names;
  }

  [[nodiscard]] std::unique_ptr<LinkLoads> make_link_loads() const override {
    return std::make_unique<LatticeLoads>(spec_);
  }

 private:
  NetworkSpec spec_;
};

}  // namespace

std::shared_ptr<const Network> make_lattice(const NetworkSpec& spec) {
  return std::make_shared<Lattice>(spec);
}

}  // namespace georank
