#include "core/refine/packed_graph.hpp"

#include <algorithm>
#include <cmath>

namespace georank {
namespace {

/// Keeps a weight within an int.
constexpr double kHeaviest = 1e9;

/// At most one arc of padding is added for this many real ones.
constexpr std::size_t kArcsPerPadding = 6;

/// The factor that gives a typical edge the weight `kUnit`. Typical is the mean by weight, which
/// many light edges do not drag down. Square roots keep a few heavy edges from pulling it up.
double scale_of(const Graph& graph) {
  double roots = 0;
  double weights = 0;
  graph.for_each_edge([&](int /*vertex*/, const Arc& arc) {
    roots += std::sqrt(arc.weight);
    weights += arc.weight;
  });
  return weights > 0 ? PackedGraph::kUnit * (roots / weights) * (roots / weights) : 0;
}

/// The greatest degree to which all shorter lists can be filled within the bound on padding.
int padded_degree(const Graph& graph) {
  constexpr int kLongestPadded = 32;
  std::vector<std::size_t> vertices_of_degree(kLongestPadded + 1);
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    ++vertices_of_degree[std::min(graph.degree(vertex), kLongestPadded)];
  }
  int best = 0;
  std::size_t shorter = 0;
  std::size_t added = 0;
  for (int degree = 1; degree < kLongestPadded; ++degree) {
    added += shorter;
    if (added > graph.arc_count() / kArcsPerPadding) break;
    if (vertices_of_degree[degree] > 0) best = degree;
    shorter += vertices_of_degree[degree];
  }
  return best;
}

}  // namespace

PackedGraph::PackedGraph(const Graph& graph, const Anchor& anchor) {
  const double scale = scale_of(graph);
  const auto add = [&](int to, double weight) {
    // Rounding up keeps every edge, and the margin keeps equal weights at exactly `kUnit`.
    arcs_.push_back({to, static_cast<int>(std::min(weight * scale + 0.999, kHeaviest))});
  };
  const int padded = padded_degree(graph);
  begin_.reserve(graph.size() + 1);
  arcs_.reserve(graph.arc_count() + graph.arc_count() / kArcsPerPadding + 1);
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    const auto own = graph.arcs(vertex);
    for (const georank::Arc& arc : own) add(arc.to, arc.weight);
    for (int i = length(own); i < padded && i > 0; ++i) add(own[i % length(own)].to, 0);
    if (vertex == anchor.vertex && anchor.weight > 0) add(graph.size(), anchor.weight);
    begin_.push_back(static_cast<std::uint32_t>(arcs_.size()));
  }
}

}  // namespace georank
