#include "core/pattern/embedding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/random.hpp"

namespace georank {
namespace {

constexpr int kAxes = 3;
constexpr int kPivots = 16;

/// The vertices that `start` reaches, in breadth-first order. `steps` holds -1 for the unvisited,
/// and receives the path lengths.
std::vector<int> breadth_first(const Graph& graph, int start, std::vector<int>& steps) {
  std::vector<int> queue{start};
  steps[start] = 0;
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const Arc& arc : graph.arcs(queue[head])) {
      if (steps[arc.to] >= 0) continue;
      steps[arc.to] = steps[queue[head]] + 1;
      queue.push_back(arc.to);
    }
  }
  return queue;
}

/// Squared path lengths from each vertex to each pivot, centred by row and by column.
Points centred_distances(const Graph& graph, int pivots) {
  Points table(graph.size(), pivots);
  std::vector<int> to_nearest_pivot(graph.size(), graph.size());
  for (int pivot = 0; pivot < pivots; ++pivot) {
    std::vector<int> steps(graph.size(), -1);
    const auto farthest = std::ranges::max_element(to_nearest_pivot) - to_nearest_pivot.begin();
    breadth_first(graph, static_cast<int>(farthest), steps);
    double mean = 0;
    for (const double step : steps) mean += step * step / graph.size();
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      table[vertex][pivot] = static_cast<double>(steps[vertex]) * steps[vertex] - mean;
      to_nearest_pivot[vertex] = std::min(to_nearest_pivot[vertex], steps[vertex]);
    }
  }
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    const double mean = std::accumulate(table[vertex].begin(), table[vertex].end(), 0.0) / pivots;
    for (double& value : table[vertex]) value -= mean;
  }
  return table;
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// Takes the leading eigenvector out of the symmetric `matrix`, by power iteration.
std::vector<double> extract_eigenvector(Points& matrix, double& eigenvalue) {
  const int size = matrix.dimensions;
  Random random(1);
  std::vector<double> vector(size);
  for (double& value : vector) value = random.fraction() - 0.5;
  std::vector<double> image(size);
  for (int iteration = 0; iteration < 100; ++iteration) {
    for (int i = 0; i < size; ++i) image[i] = dot(matrix[i], vector);
    eigenvalue = std::sqrt(dot(image, image));
    if (eigenvalue < 1e-9) break;
    for (int i = 0; i < size; ++i) vector[i] = image[i] / eigenvalue;
  }
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) matrix[i][j] -= eigenvalue * vector[i] * vector[j];
  }
  return vector;
}

Points embed_connected(const Graph& graph) {
  const int pivots = std::min(kPivots, graph.size());
  const Points table = centred_distances(graph, pivots);
  Points gram(pivots, pivots);
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (int i = 0; i < pivots; ++i) {
      for (int j = 0; j < pivots; ++j) gram[i][j] += table[vertex][i] * table[vertex][j];
    }
  }
  Points points(graph.size(), kAxes);
  for (int axis = 0; axis < kAxes; ++axis) {
    double eigenvalue = 0;
    const auto direction = extract_eigenvector(gram, eigenvalue);
    if (eigenvalue < 1e-6) break;
    // A projection grows with the square of the graph's extent; the fourth root undoes that.
    const double scale = 1 / std::sqrt(std::sqrt(eigenvalue));
    for (int vertex = 0; vertex < graph.size(); ++vertex) {
      points[vertex][axis] = scale * dot(table[vertex], direction);
    }
  }
  return points;
}

}  // namespace

Points infer_coordinates(const Graph& graph) {
  Points points(graph.size(), kAxes);
  std::vector<int> steps(graph.size(), -1);
  std::vector<int> scratch(graph.size(), -1);
  double edge = 0;
  for (int start = 0; start < graph.size(); ++start) {
    if (steps[start] >= 0) continue;
    const auto component = breadth_first(graph, start, steps);
    const Points local = embed_connected(graph.subgraph(component, scratch));
    double radius = 0;
    for (const double value : local.values) radius = std::max(radius, std::abs(value));
    for (int i = 0; i < local.size(); ++i) {
      std::ranges::copy(local[i], points[component[i]].begin());
      points[component[i]][0] += edge + radius;
    }
    edge += 2 * radius + 1;
  }
  return points;
}

}  // namespace georank
