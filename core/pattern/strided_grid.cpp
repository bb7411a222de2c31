#include "core/pattern/strided_grid.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <tuple>

namespace georank {
namespace {

constexpr double kLeastExplained = 0.85;
constexpr double kLeastComplete = 0.9;
constexpr int kMostShapes = 200;

/// Marks the ranks whose edges say nothing of a grid: those that talk to far more ranks than the
/// rest do, and those that talk to everyone when the rest do not.
std::vector<bool> find_hubs(const Graph& graph) {
  std::vector<int> degrees(graph.size());
  for (int rank = 0; rank < graph.size(); ++rank) degrees[rank] = graph.degree(rank);
  std::nth_element(degrees.begin(), degrees.begin() + graph.size() / 2, degrees.end());
  const int median = degrees[graph.size() / 2];
  std::vector<bool> hubs(graph.size());
  for (int rank = 0; rank < graph.size(); ++rank) {
    const int degree = graph.degree(rank);
    hubs[rank] = degree > 4 * median + 4 || (degree == graph.size() - 1 && degree > median);
  }
  return hubs;
}

/// The edges that share one offset.
struct OffsetClass {
  std::vector<int> offset;
  std::vector<double> weights;
  int hub_edges = 0;
};

class Fitter {
 public:
  explicit Fitter(const Graph& graph) : graph_(graph), hubs_(find_hubs(graph)) {
    graph.for_each_edge([&](int rank, const Arc& arc) {
      if (!is_chatter(rank, arc.to)) total_ += arc.weight;
    });
  }

  /// The sizes at which the ranks fall into blocks that could be rows, planes and so on: every
  /// stride of a grid is a common difference between neighbours.
  [[nodiscard]] std::vector<int> likely_strides() const {
    std::vector<int> edges_at(graph_.size());
    graph_.for_each_edge([&](int rank, const Arc& arc) { ++edges_at[arc.to - rank]; });
    auto strides = divisors(graph_.size());
    strides.pop_back();
    std::erase_if(strides, [&](int stride) { return edges_at[stride] < 0.4 * graph_.size(); });
    return strides;
  }

  [[nodiscard]] std::optional<GridFit> fit(const std::vector<int>& extents, Order order) const {
    Grid grid{extents, std::vector<bool>(extents.size()), order, {}};
    if (total_ <= 0) return std::nullopt;
    find_periods(grid);
    double explained = 0;
    double deviation = 0;
    for (auto& [code, edges] : classify(grid)) {
      auto& weights = edges.weights;
      const double found = length(weights) + edges.hub_edges;
      if (weights.empty() || found < kLeastComplete * pairs_at(grid, edges.offset)) continue;
      std::nth_element(weights.begin(), weights.begin() + length(weights) / 2, weights.end());
      const double median = weights[weights.size() / 2];
      for (const double weight : weights) {
        explained += weight;
        deviation += std::abs(weight - median);
      }
      grid.stencil.push_back({edges.offset, median});
    }
    if (explained < kLeastExplained * total_) return std::nullopt;
    return GridFit{grid, (deviation + total_ - explained) / total_};
  }

 private:
  [[nodiscard]] bool is_chatter(int a, int b) const { return hubs_[a] || hubs_[b]; }

  /// An axis is periodic if most of the pairs across its seam talk, and not just in passing.
  /// Around an axis of two, the seam cannot be told from the inside.
  void find_periods(Grid& grid) const {
    const auto strides = grid.strides();
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      const int extent = grid.extents[axis];
      if (extent < 3) continue;
      int seams = 0;
      double seam_weight = 0;
      double inner_weight = 0;
      for (int rank = 0; rank < graph_.size(); ++rank) {
        if (rank / strides[axis] % extent != 0) continue;
        for (const Arc& arc : graph_.arcs(rank)) {
          const bool seam = arc.to == rank + (extent - 1) * strides[axis];
          seams += static_cast<int>(seam);
          if (is_chatter(rank, arc.to)) continue;
          if (seam) seam_weight += arc.weight;
          if (arc.to == rank + strides[axis]) inner_weight += arc.weight;
        }
      }
      grid.periodic[axis] =
          seams * extent >= kLeastComplete * graph_.size() && seam_weight > 0.01 * inner_weight;
    }
  }

  /// Sorts the edges between touching cells by their offset, taken with its first step positive.
  [[nodiscard]] std::map<std::int64_t, OffsetClass> classify(const Grid& grid) const {
    const Points cells = grid.cells();
    std::map<std::int64_t, OffsetClass> classes;
    std::vector<int> offset(grid.extents.size());
    graph_.for_each_edge([&](int rank, const Arc& arc) {
      int sign = 0;
      std::int64_t code = 0;
      for (int axis = 0; axis < grid.dimensions(); ++axis) {
        auto step = static_cast<int>(cells[arc.to][axis] - cells[rank][axis]);
        if (grid.periodic[axis] && std::abs(step) == grid.extents[axis] - 1) {
          step = step > 0 ? -1 : 1;
        }
        if (std::abs(step) > 1) return;
        if (sign == 0) sign = step;
        offset[axis] = sign * step;
        code = 3 * code + offset[axis];
      }
      OffsetClass& edges = classes[code];
      if (edges.offset.empty()) edges.offset = offset;
      if (is_chatter(rank, arc.to)) {
        ++edges.hub_edges;
      } else {
        edges.weights.push_back(arc.weight);
      }
    });
    return classes;
  }

  static double pairs_at(const Grid& grid, const std::vector<int>& offset) {
    double pairs = 1;
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      pairs *= grid.extents[axis] - (offset[axis] != 0 && !grid.periodic[axis] ? 1 : 0);
    }
    return pairs;
  }

  const Graph& graph_;
  std::vector<bool> hubs_;
  double total_ = 0;
};

/// Every way to continue `extents` to `size` cells through a chain of strides.
void list_shapes(const std::vector<int>& strides, int size, std::vector<int>& extents,
                 std::vector<std::vector<int>>& shapes) {
  const auto reached = static_cast<int>(product(extents));
  for (const int stride : strides) {
    if (stride <= reached || stride % reached != 0 || length(shapes) >= kMostShapes) continue;
    extents.push_back(stride / reached);
    list_shapes(strides, size, extents, shapes);
    extents.pop_back();
  }
  shapes.push_back(extents);
  shapes.back().push_back(size / reached);
}

/// Groups of consecutive ranks in which all talk to all fit the two fastest axes if those have two
/// cells each. The group's pairs are then about alike, while a grid's corners are far lighter than
/// its faces, and come with corners across the other axes.
bool is_made_of_cliques(const Grid& grid) {
  const auto is_diagonal = [&](const StencilEntry& entry) {
    return std::ranges::count(entry.offset, 0) < grid.dimensions() - 1;
  };
  const auto leaves_short_axes = [&](const StencilEntry& entry) {
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      if (entry.offset[axis] != 0 && grid.extents[axis] > 2) return true;
    }
    return false;
  };
  double face = 0;
  double diagonal = 0;
  for (const StencilEntry& entry : grid.stencil) {
    if (is_diagonal(entry) && leaves_short_axes(entry)) return false;
    double& heaviest = is_diagonal(entry) ? diagonal : face;
    if (!leaves_short_axes(entry)) heaviest = std::max(heaviest, entry.weight);
  }
  return diagonal > face / 2;
}

}  // namespace

bool GridFit::is_convincing() const {
  int short_axes = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    short_axes += grid.extents[axis] <= (grid.periodic[axis] ? 3 : 2) ? 1 : 0;
  }
  if (short_axes >= 4) return false;
  if (short_axes < 2) return true;
  double face_weight = 0;
  double diagonal_weight = 0;
  for (const StencilEntry& entry : grid.stencil) {
    const bool is_face = std::ranges::count(entry.offset, 0) == grid.dimensions() - 1;
    (is_face ? face_weight : diagonal_weight) += entry.weight;
  }
  return misfit <= kMostMisfit && diagonal_weight < face_weight && !is_made_of_cliques(grid);
}

std::optional<GridFit> fit_grid(const Graph& graph, const std::vector<int>& extents, Order order) {
  return Fitter(graph).fit(extents, order);
}

std::optional<GridFit> find_strided_grid(const Graph& graph) {
  constexpr std::size_t kMostNeighbors = 250;
  if (graph.size() < 2 || graph.arc_count() > kMostNeighbors * graph.size()) return std::nullopt;
  const Fitter fitter(graph);
  const auto strides = fitter.likely_strides();
  if (strides.empty()) return std::nullopt;
  std::vector<int> extents;
  std::vector<std::vector<int>> shapes;
  list_shapes(strides, graph.size(), extents, shapes);

  // The closest fit wins, then the simplest stencil.
  const auto rank = [](const GridFit& fit) {
    return std::tuple(std::round(fit.misfit * 200), fit.grid.stencil.size(), fit.grid.dimensions());
  };
  // Shapes come with the most axes first, which is the true one if no stride is a coincidence.
  double arcs_left = 5e7;
  std::optional<GridFit> best;
  for (const auto& shape : shapes) {
    auto fit = fitter.fit(shape, Order::kColumn);
    if (fit && (!best || rank(*fit) < rank(*best))) best = std::move(fit);
    arcs_left -= static_cast<double>(graph.arc_count());
    if (arcs_left < 0 || (best && best->misfit == 0 && graph.size() > 4096)) break;
  }
  return best;
}

}  // namespace georank
