#pragma once

#include <vector>

#include "core/base/random.hpp"
#include "core/pattern/graph.hpp"

namespace georank {

/// A graph to cut in two at the least cost: the weight of the cut, plus the pull on each vertex
/// that ends on side 1.
struct BisectionInput {
  Graph graph;
  /// How many vertices of the finest graph each vertex stands for.
  std::vector<int> sizes;
  /// Positive toward side 0, negative toward side 1.
  std::vector<double> pulls;
  /// The size that side 0 must have.
  int target = 0;
};

/// The side, 0 or 1, of each vertex.
using Sides = std::vector<int>;

double bisection_cost(const BisectionInput& input, const Sides& sides);

/// Multilevel bisection, the best of `tries`. With sizes of 1 the target is met exactly.
Sides bisect(const BisectionInput& input, int tries, Random& random);

/// Moves single vertices while that helps, through uphill stretches too (Fiduccia and Mattheyses),
/// and brings side 0 as near to its target as the largest vertex allows.
void refine_bisection(const BisectionInput& input, Sides& sides);

}  // namespace georank
