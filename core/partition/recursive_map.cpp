#include "core/partition/recursive_map.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "core/partition/bisection.hpp"

namespace georank {
namespace {

struct Domain {
  std::span<int> vertices;
  std::span<int> sites;
  /// A few sites that stand for all in distances.
  std::vector<int> sample;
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
                  const Distances& distances, Random& random)
      : graph_(graph),
        anchor_(anchor),
        target_(target),
        distances_(distances),
        random_(random),
        cutter_(target.points, shuffled_axes(target.points.dimensions, random)),
        domain_of_vertex_(graph.size()),
        scratch_(graph.size(), -1) {}

  std::vector<int> run(int tries) {
    auto vertices = sequence(graph_.size());
    auto sites = sequence(target_.points.size());
    domains_.push_back({vertices, sites, {}});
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

  static Domain domain_of(std::span<int> sites) {
    constexpr int kSample = 12;
    std::ranges::sort(sites);
    Domain domain{{}, sites, {}};
    const int count = std::min(kSample, length(sites));
    // Steps of the golden ratio do not fall in with the rows of a box of sites.
    for (int i = 0; i < count; ++i) {
      const double fraction = (i * 618 + 309) % 1000 / 1000.0;
      domain.sample.push_back(
          sites[count < kSample ? i : static_cast<int>(fraction * length(sites))]);
    }
    return domain;
  }

  [[nodiscard]] double mean_hops(std::span<const int> from, std::span<const int> to) const {
    double total = 0;
    for (const int a : from) {
      for (const int b : to) total += distances_(a, b);
    }
    return total / length(from) / length(to);
  }

  [[nodiscard]] std::vector<double> pulls_on(const Split& made) const {
    const int domain = made.domain;
    const Domain& lower = domains_[made.lower];
    const Domain& upper = domains_[made.lower + 1];
    const double across = mean_hops(lower.sample, upper.sample);
    const auto pull_toward = [&](std::span<const int> sample) {
      return (mean_hops(upper.sample, sample) - mean_hops(lower.sample, sample)) / across;
    };
    std::unordered_map<int, double> pull_of_domain;
    std::vector<double> pulls;
    for (const int vertex : domains_[domain].vertices) {
      double pull = 0;
      if (vertex == anchor_.vertex) {
        const auto holds_site = [&](const Domain& half) {
          return std::ranges::binary_search(half.sites, anchor_.site);
        };
        pull = holds_site(lower) ? 1 : (holds_site(upper) ? -1 : pull_toward({&anchor_.site, 1}));
        pull *= anchor_.weight;
      }
      // Under a switch, both halves are equally far from everything outside it.
      for (const Arc& arc : target_.is_switched ? std::span<const Arc>() : graph_.arcs(vertex)) {
        const int other = domain_of_vertex_[arc.to];
        if (other == domain || other == made.lower || other == made.lower + 1) continue;
        const auto [entry, is_new] = pull_of_domain.try_emplace(other);
        if (is_new) entry->second = pull_toward(domains_[other].sample);
        pull += arc.weight * entry->second;
      }
      pulls.push_back(pull);
    }
    return pulls;
  }

  Split split(int domain, int tries) {
    const std::span<int> vertices = domains_[domain].vertices;
    const std::span<int> sites = domains_[domain].sites;
    int middle = length(sites) / 2;
    if (target_.is_switched) {
      middle = cut_between_switches(target_.points, sites, middle);
    } else {
      cutter_.cut(sites, middle, cutter_.longest_axis(sites), 0);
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
    refine_bisection(made.input, exchanged);
    if (bisection_cost(made.input, exchanged) < bisection_cost(made.input, made.sides)) {
      made.sides = std::move(exchanged);
    }
    record_sides(made);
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
  const Distances& distances_;
  Random& random_;
  Cutter cutter_;
  std::deque<Domain> domains_;
  std::vector<int> domain_of_vertex_;
  std::vector<int> scratch_;
};

}  // namespace

std::vector<int> recursive_map(const Graph& graph, const Anchor& anchor, const Target& target,
                               const Distances& distances, int tries, Random& random) {
  return RecursiveMapper(graph, anchor, target, distances, random).run(tries);
}

}  // namespace georank
