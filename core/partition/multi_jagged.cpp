#include "core/partition/multi_jagged.hpp"

#include <algorithm>
#include <cmath>

#include "core/partition/hilbert.hpp"

namespace georank {
namespace {

/// Some tasks and the sites that they will share.
struct Part {
  std::span<int> tasks;
  std::span<int> sites;
  Flips task_flips = 0;
  Flips site_flips = 0;
};

/// More than there can be switches, so that the switches end the splitting.
constexpr int kManySections = 1 << 29;

struct Axes {
  int task;
  int site;
};

/// How many sections to make of `sites` now, with `levels` to go: a divisor if one is close.
int sections_for(int sites, int levels) {
  if (levels <= 1) return sites;
  const double ideal = std::pow(sites, 1.0 / levels);
  int best = std::max(2, static_cast<int>(std::lround(ideal)));
  double least_error = std::log(1.3);
  for (const int divisor : divisors(sites)) {
    const double error = std::abs(std::log(divisor / ideal));
    if (divisor == 1 || error >= least_error) continue;
    least_error = error;
    best = divisor;
  }
  return best;
}

class Partitioner {
 public:
  Partitioner(const Points& tasks, const Target& target, const CutOptions& options)
      : target_(target),
        options_(options),
        task_cutter_(tasks, options.tasks),
        site_cutter_(target.points, options.sites),
        site_of_task_(tasks.size()) {
    // The paper modifies FZ only where the machine's dimension is a multiple of the tasks'.
    const int site_axes = target.points.dimensions;
    tasks_flip_lower_ = options.curve == Curve::kModifiedFlippedZ &&
                        site_axes != tasks.dimensions && site_axes % tasks.dimensions == 0;
  }

  std::vector<int> run() {
    auto tasks = sequence(length(site_of_task_));
    auto sites = sequence(target_.points.size());
    partition({tasks, sites, options_.tasks.flips, options_.sites.flips}, 0);
    return std::move(site_of_task_);
  }

 private:
  void partition(const Part& part, int level) {
    const int sites = length(part.sites);
    if (sites == 1) {
      for (const int task : part.tasks) site_of_task_[task] = part.sites[0];
      return;
    }
    const auto choose = [&](const Cutter& cutter, std::span<const int> items) {
      return options_.alternate ? cutter.axis_in_turn(items, level) : cutter.longest_axis(items);
    };
    const Axes axes{choose(task_cutter_, part.tasks),
                    target_.is_switched ? -1 : choose(site_cutter_, part.sites)};
    const int sections = options_.depth > 0 ? sections_for(sites, options_.depth - level) : 2;
    if (level == 0 && options_.top_slabs && target_.is_switched) {
      top_level_ = first_level_apart(target_.points, part.sites);
      split(part, axes, level, 0, kManySections);
      return;
    }
    split(part, axes, level, 0, sections);
  }

  /// Makes the sections `first` to `end` out of `part`, all along the same axes.
  void split(Part part, const Axes& axes, int level, int first, int end) {
    const bool is_slab =
        level == 0 && top_level_ >= 0 && first_level_apart(target_.points, part.sites) > top_level_;
    if (end - first == 1 || part.sites.size() == 1 || is_slab) {
      const bool is_upper = first % 2 == 1;
      if (is_upper) part.site_flips ^= flip(axes.site);
      if (is_upper != tasks_flip_lower_) part.task_flips ^= flip(axes.task);
      partition(part, level + 1);
      return;
    }
    const int middle = (first + end) / 2;
    int sites = lower_sites(length(part.sites), middle - first, end - first);
    if (target_.is_switched) {
      sites = cut_between_switches(target_.points, part.sites, sites);
    } else {
      site_cutter_.cut(part.sites, sites, axes.site, part.site_flips);
    }
    int tasks = 0;
    for (const int site : part.sites.first(sites)) tasks += target_.capacities[site];
    task_cutter_.cut(part.tasks, tasks, axes.task, part.task_flips);

    split({part.tasks.first(tasks), part.sites.first(sites), part.task_flips, part.site_flips},
          axes, level, first, middle);
    split({part.tasks.subspan(tasks), part.sites.subspan(sites), part.task_flips, part.site_flips},
          axes, level, middle, end);
  }

  [[nodiscard]] int lower_sites(int sites, int lower_sections, int sections) const {
    if (options_.prime_first && options_.depth == 0) {
      const int prime = prime_factors(sites).back();
      return sites / prime * ((prime + 1) / 2);
    }
    return std::max(1, share_begin(sites, sections, lower_sections));
  }

  [[nodiscard]] Flips flip(int axis) const {
    if (options_.curve == Curve::kGray) return ~Flips{0};
    return options_.curve == Curve::kZ || axis < 0 ? 0 : Flips{1} << axis;
  }

  const Target& target_;
  const CutOptions& options_;
  Cutter task_cutter_;
  Cutter site_cutter_;
  std::vector<int> site_of_task_;
  bool tasks_flip_lower_ = false;
  /// With top slabs, the level of the switches that get them.
  int top_level_ = -1;
};

}  // namespace

std::vector<int> fill_in_order(std::span<const int> order, std::span<const int> site_order,
                               std::span<const int> capacities) {
  std::vector<int> site_of_task(order.size());
  int next = 0;
  for (const int site : site_order) {
    for (int taken = 0; taken < capacities[site]; ++taken) site_of_task[order[next++]] = site;
  }
  return site_of_task;
}

std::vector<int> multi_jagged(const Points& tasks, const Target& target,
                              const CutOptions& options) {
  if (options.curve != Curve::kHilbert) return Partitioner(tasks, target, options).run();
  const auto sites = target.is_switched ? sequence(target.points.size())
                                        : hilbert_order(target.points, options.sites);
  return fill_in_order(hilbert_order(tasks, options.tasks), sites, target.capacities);
}

}  // namespace georank
