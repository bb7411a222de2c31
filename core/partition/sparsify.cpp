#include "core/partition/sparsify.hpp"

#include <bit>
#include <cstdint>

namespace georank {
namespace {

/// A bucket holds the weights that share an exponent and two bits of mantissa.
constexpr int kBucketBits = 13;

int bucket_of(double weight) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(weight) >> (63 - kBucketBits));
}

}  // namespace

std::optional<Graph> sparsify(const Graph& graph, double negligible) {
  // A 3-D stencil with faces alone has nothing to spare.
  constexpr std::size_t kSparseDegree = 6;
  constexpr double kLeastSaving = 0.1;
  if (graph.arc_count() <= kSparseDegree * graph.size()) return std::nullopt;

  struct Bucket {
    double weight = 0;
    std::size_t arcs = 0;
  };
  std::vector<Bucket> buckets(1 << kBucketBits);
  graph.for_each_edge([&](int /*vertex*/, const Arc& arc) {
    Bucket& bucket = buckets[bucket_of(arc.weight)];
    bucket.weight += arc.weight;
    bucket.arcs += 2;
  });
  int first_kept = 0;
  Bucket dropped;
  for (const Bucket& bucket : buckets) {
    if (dropped.weight + bucket.weight > negligible) break;
    dropped = {dropped.weight + bucket.weight, dropped.arcs + bucket.arcs};
    ++first_kept;
  }
  if (static_cast<double>(dropped.arcs) < kLeastSaving * static_cast<double>(graph.arc_count())) {
    return std::nullopt;
  }

  Graph sparse;
  sparse.reserve(graph.size(), graph.arc_count() - dropped.arcs);
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Arc& arc : graph.arcs(vertex)) {
      if (bucket_of(arc.weight) >= first_kept) sparse.add_arc(arc.to, arc.weight);
    }
    sparse.end_vertex();
  }
  return sparse;
}

}  // namespace georank
