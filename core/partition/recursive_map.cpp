#include "core/partition/recursive_map.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "core/partition/bisection.hpp"
#include "core/partition/spread.hpp"

namespace georank {
namespace {

/// A cut edge costs the mean hops between the halves, less what it would cost within a half. Only
/// this share of the latter is taken off, since later cuts keep such edges shorter than the mean.
constexpr double kShareOfHopsWithin = 0.85;

/// Some sites, and the vertices that will go on them.
struct Domain {
  std::span<int> vertices;
  std::span<int> sites;
  /// Empty on a switched network.
  Spread spread;
};

/// A domain's bisection. Its halves are the domains `lower` and `lower + 1`.
struct Split {
  int domain;
  int lower;
  BisectionInput input;
  Sides sides;
};

class RecursiveMapper {
 public:
  RecursiveMapper(const Graph& graph, const Anchor& anchor, const Target& target,
                  std::span<const double> periods, Random& random)
      : graph_(graph),
        anchor_(anchor),
        target_(target),
        periods_(periods),
        random_(random),
        axes_(shuffled_axes(target.points.dimensions, random)),
        cutter_(target.points, axes_),
        domain_of_vertex_(graph.size()),
        scratch_(graph.size(), -1) {}

  std::vector<int> run(int tries) {
    auto vertices = sequence(graph_.size());
    auto sites = sequence(target_.points.size());
    domains_.push_back(domain_of(sites));
    domains_[0].vertices = vertices;
    // Level by level, so that each cut sees its neighbours at about its own resolution.
    for (int first = 0; first < length(domains_);) {
      const int end = length(domains_);
      std::vector<Split> splits;
      for (int domain = first; domain < end; ++domain) {
        if (domains_[domain].sites.size() > 1) splits.push_back(split(domain, tries));
      }
      if (!target_.is_switched) {
        for (Split& made : splits) refine_again(made);
      }
      for (const Split& made : splits) distribute_vertices(made);
      first = end;
    }
    for (int& domain : domain_of_vertex_) domain = domains_[domain].sites[0];
    return std::move(domain_of_vertex_);
  }

 private:
  static Orientation shuffled_axes(int count, Random& random) {
    Orientation orientation{sequence(count)};
    random.shuffle(orientation.axes);
    return orientation;
  }

  [[nodiscard]] Domain domain_of(std::span<int> sites) const {
    std::ranges::sort(sites);
    return {{}, sites, target_.is_switched ? Spread() : Spread(target_.points, sites)};
  }

  /// The axis that takes the most hops within the domain, or -1 if none takes any. The first cuts
  /// of a graph are its lightest, so they go where an edge is stretched most.
  [[nodiscard]] int widest_axis(const Domain& domain) const {
    int best = -1;
    double most = 0;
    for (const int axis : axes_.axes) {
      const double hops = domain.spread.mean_hops(domain.spread, axis, periods_[axis]);
      // The margin keeps rounding errors from deciding between equals.
      if (hops <= most * (1 + 1e-9)) continue;
      most = hops;
      best = axis;
    }
    return best;
  }

  /// The pulls on a domain's vertices, in units of the cost of a cut edge.
  [[nodiscard]] std::vector<double> pulls_on(const Split& made) const {
    const Domain& lower = domains_[made.lower];
    const Domain& upper = domains_[made.lower + 1];
    const auto vertices = domains_[made.domain].vertices;
    const auto holds_anchor = [&](const Domain& half) {
      return std::ranges::binary_search(half.sites, anchor_.site) ? 1 : 0;
    };
    std::vector<double> pulls(vertices.size());
    double anchor_pull = holds_anchor(lower) - holds_anchor(upper);
    // Under a switch, both halves are equally far from everything outside it.
    if (!target_.is_switched) {
      const auto hops = [&](const Domain& from, const Spread& to) {
        return from.spread.mean_hops(to, periods_);
      };
      const double within = (hops(lower, lower.spread) + hops(upper, upper.spread)) / 2;
      const double across = hops(lower, upper.spread) - kShareOfHopsWithin * within;
      const auto pull_toward = [&](const Spread& spread) {
        return (hops(upper, spread) - hops(lower, spread)) / across;
      };
      add_pulls_of_edges(made, pull_toward, pulls);
      if (anchor_pull == 0) anchor_pull = pull_toward({target_.points, {&anchor_.site, 1}});
    }
    if (const auto anchored = std::ranges::find(vertices, anchor_.vertex);
        anchored != vertices.end()) {
      pulls[anchored - vertices.begin()] += anchor_.weight * anchor_pull;
    }
    return pulls;
  }

  template <class PullToward>
  void add_pulls_of_edges(const Split& made, const PullToward& pull_toward,
                          std::vector<double>& pulls) const {
    std::unordered_map<int, double> pull_of_domain;
    for (int i = 0; i < length(pulls); ++i) {
      for (const Arc& arc : graph_.arcs(domains_[made.domain].vertices[i])) {
        const int other = domain_of_vertex_[arc.to];
        if (other == made.domain || other == made.lower || other == made.lower + 1) continue;
        const auto [entry, is_new] = pull_of_domain.try_emplace(other);
        if (is_new) entry->second = pull_toward(domains_[other].spread);
        pulls[i] += arc.weight * entry->second;
      }
    }
  }

  Split split(int domain, int tries) {
    const std::span<int> vertices = domains_[domain].vertices;
    const std::span<int> sites = domains_[domain].sites;
    int middle = length(sites) / 2;
    if (target_.is_switched) {
      middle = cut_between_switches(target_.points, sites, middle);
    } else {
      cutter_.cut(sites, middle, widest_axis(domains_[domain]), 0);
    }
    Split made{domain,
               length(domains_),
               {graph_.subgraph(vertices, scratch_), std::vector<int>(vertices.size(), 1), {}, 0},
               {}};
    domains_.push_back(domain_of(sites.first(middle)));
    domains_.push_back(domain_of(sites.subspan(middle)));
    for (const int site : sites.first(middle)) made.input.target += target_.capacities[site];
    made.input.pulls = pulls_on(made);
    made.sides = bisect(made.input, tries, random_);
    // Programs often number their ranks along a curve or by recursive cuts of their own.
    for (const bool starts_low : {true, false}) {
      Sides in_order(vertices.size(), 1);
      const int count = made.input.target;
      std::fill_n(starts_low ? in_order.begin() : in_order.end() - count, count, 0);
      refine_and_keep_better(std::move(in_order), made);
    }
    record_sides(made);
    return made;
  }

  /// The first cuts of a level were made blind to the later ones. Each is refined again, both as it
  /// is and with its sides exchanged.
  void refine_again(Split& made) {
    made.input.pulls = pulls_on(made);
    Sides exchanged = made.sides;
    for (int& side : exchanged) side ^= 1;
    refine_bisection(made.input, made.sides);
    refine_and_keep_better(std::move(exchanged), made);
    record_sides(made);
  }

  static void refine_and_keep_better(Sides sides, Split& made) {
    refine_bisection(made.input, sides);
    if (bisection_cost(made.input, sides) < bisection_cost(made.input, made.sides)) {
      made.sides = std::move(sides);
    }
  }

  void record_sides(const Split& made) {
    const auto vertices = domains_[made.domain].vertices;
    for (int i = 0; i < length(vertices); ++i) {
      domain_of_vertex_[vertices[i]] = made.lower + made.sides[i];
    }
  }

  void distribute_vertices(const Split& made) {
    const auto vertices = domains_[made.domain].vertices;
    std::stable_partition(vertices.begin(), vertices.end(),
                          [&](int vertex) { return domain_of_vertex_[vertex] == made.lower; });
    domains_[made.lower].vertices = vertices.first(made.input.target);
    domains_[made.lower + 1].vertices = vertices.subspan(made.input.target);
  }

  const Graph& graph_;
  const Anchor& anchor_;
  const Target& target_;
  std::span<const double> periods_;
  Random& random_;
  Orientation axes_;
  Cutter cutter_;
  std::deque<Domain> domains_;
  std::vector<int> domain_of_vertex_;
  std::vector<int> scratch_;
};

}  // namespace

std::vector<int> recursive_map(const Graph& graph, const Anchor& anchor, const Target& target,
                               std::span<const double> periods, int tries, Random& random) {
  return RecursiveMapper(graph, anchor, target, periods, random).run(tries);
}

}  // namespace georank
