#include "core/partition/bisection.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>

namespace georank {
namespace {

/// Coarsening ends at this many vertices, where growing a side from scratch is cheap, or when a
/// level keeps more than this share of the vertices, as that of a star does.
constexpr int kCoarsestSize = 40;
constexpr double kStalledShare = 0.95;
/// The tries part ways on a graph that has a quarter of the vertices, but no fewer than this.
constexpr int kLeastSizeOfTries = 200;

/// Pairs vertices along their heaviest edges. Returns the number of coarse vertices.
int match(const BisectionInput& input, int largest, Random& random, std::vector<int>& coarse_of) {
  const Graph& graph = input.graph;
  auto order = sequence(graph.size());
  // Shuffling within blocks keeps the visits close together in memory.
  for (int i = 0; i < graph.size(); ++i) std::swap(order[i], order[i - random.below(i % 1024 + 1)]);
  auto mate = std::vector<int>(graph.size(), -1);
  for (const int vertex : order) {
    if (mate[vertex] >= 0) continue;
    int best = vertex;
    double best_rating = 0;
    for (const Arc& arc : graph.arcs(vertex)) {
      if (mate[arc.to] >= 0 || input.sizes[vertex] + input.sizes[arc.to] > largest) continue;
      const double rating = arc.weight * arc.weight / input.sizes[arc.to];
      if (rating <= best_rating) continue;
      best_rating = rating;
      best = arc.to;
    }
    mate[vertex] = best;
    mate[best] = vertex;
  }
  coarse_of.resize(graph.size());
  int count = 0;
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    coarse_of[vertex] = mate[vertex] < vertex ? coarse_of[mate[vertex]] : count++;
  }
  return count;
}

BisectionInput contract(const BisectionInput& input, const std::vector<int>& coarse_of, int count) {
  BisectionInput coarse{input.graph.contract(coarse_of, count), std::vector<int>(count),
                        std::vector<double>(count), input.target};
  for (int vertex = 0; vertex < input.graph.size(); ++vertex) {
    coarse.sizes[coarse_of[vertex]] += input.sizes[vertex];
    coarse.pulls[coarse_of[vertex]] += input.pulls[vertex];
  }
  return coarse;
}

template <class Make>
Sides best_of(const BisectionInput& input, int tries, const Make& make) {
  Sides best = make();
  double least = tries > 1 ? bisection_cost(input, best) : 0;
  for (int attempt = 1; attempt < tries; ++attempt) {
    Sides sides = make();
    const double cost = bisection_cost(input, sides);
    if (cost >= least) continue;
    least = cost;
    best = std::move(sides);
  }
  return best;
}

/// Refinement grows one side from a single vertex, since that side is short of its target.
Sides grow(const BisectionInput& input, Random& random) {
  const int side = random.below(2);
  Sides sides(input.graph.size(), 1 - side);
  sides[random.below(input.graph.size())] = side;
  refine_bisection(input, sides);
  return sides;
}

/// The tries are made on a graph a few levels down, where they are cheap and still telling.
Sides descend(const BisectionInput& input, int largest, int tries, int try_size, Random& random) {
  const int size = input.graph.size();
  if (size <= try_size && size > kCoarsestSize && tries > 1) {
    return best_of(input, tries, [&] { return descend(input, largest, 1, 0, random); });
  }
  std::vector<int> coarse_of;
  const int count = size > kCoarsestSize ? match(input, largest, random, coarse_of) : size;
  if (count > kStalledShare * size) {
    return best_of(input, tries + 1, [&] { return grow(input, random); });
  }

  const Sides coarse = descend(contract(input, coarse_of, count), largest, tries, try_size, random);
  Sides sides(size);
  for (int vertex = 0; vertex < size; ++vertex) sides[vertex] = coarse[coarse_of[vertex]];
  refine_bisection(input, sides);
  return sides;
}

}  // namespace

double bisection_cost(const BisectionInput& input, const Sides& sides) {
  return std::inner_product(sides.begin(), sides.end(), input.pulls.begin(),
                            cut_weight(input.graph, sides));
}

Sides bisect(const BisectionInput& input, int tries, Random& random) {
  const int total = std::accumulate(input.sizes.begin(), input.sizes.end(), 0);
  const int largest = std::max(2, 2 * total / kCoarsestSize);
  return descend(input, largest, tries, std::max(kLeastSizeOfTries, input.graph.size() / 4),
                 random);
}

}  // namespace georank
