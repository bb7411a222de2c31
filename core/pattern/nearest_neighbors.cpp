#include "core/pattern/nearest_neighbors.hpp"

#include <algorithm>
#include <utility>

namespace georank {
namespace {

/// A k-d tree kept in one array: the middle of each range splits it, on the axes in turn.
class KdTree {
 public:
  using Found = std::vector<std::pair<double, int>>;

  explicit KdTree(const Points& points) : points_(points), order_(sequence(points.size())) {
    build(order_, 0);
  }

  /// The `count` points nearest to `point`, nearest first, with their squared distances.
  [[nodiscard]] Found nearest(int point, int count) const {
    Found found;
    int visits_left = kMostVisits;
    search(order_, 0, {point, count, found, visits_left});
    return found;
  }

 private:
  /// In many dimensions an exact search visits nearly every point.
  static constexpr int kMostVisits = 1000;

  struct Query {
    int point;
    int count;
    Found& found;
    int& visits_left;
  };

  void build(std::span<int> range, int axis) {
    if (range.size() < 2) return;
    const auto middle = range.size() / 2;
    std::ranges::nth_element(range, range.begin() + length(range) / 2, {},
                             [&](int point) { return std::pair(points_[point][axis], point); });
    build(range.first(middle), (axis + 1) % points_.dimensions);
    build(range.subspan(middle + 1), (axis + 1) % points_.dimensions);
  }

  void consider(int other, const Query& query) const {
    std::pair entry(0.0, other);
    for (int axis = 0; axis < points_.dimensions; ++axis) {
      const double difference = points_[query.point][axis] - points_[other][axis];
      entry.first += difference * difference;
    }
    query.found.insert(std::ranges::upper_bound(query.found, entry), entry);
    if (length(query.found) > query.count) query.found.pop_back();
  }

  void search(std::span<const int> range, int axis, const Query& query) const {
    if (range.empty() || --query.visits_left < 0) return;
    const auto middle = range.size() / 2;
    const int pivot = range[middle];
    if (pivot != query.point) consider(pivot, query);
    auto near = range.first(middle);
    auto far = range.subspan(middle + 1);
    if (std::pair(points_[query.point][axis], query.point) >
        std::pair(points_[pivot][axis], pivot)) {
      std::swap(near, far);
    }
    const int next_axis = (axis + 1) % points_.dimensions;
    search(near, next_axis, query);
    const double gap = points_[query.point][axis] - points_[pivot][axis];
    if (length(query.found) < query.count || gap * gap < query.found.back().first) {
      search(far, next_axis, query);
    }
  }

  const Points& points_;
  std::vector<int> order_;
};

}  // namespace

Graph nearest_neighbor_graph(const Points& points) {
  const int count = std::min(2 * points.dimensions, points.size() - 1);
  std::vector<Flow> edges;
  if (count > 0) {
    const KdTree tree(points);
    PointList<int> nearest(points.size(), count);
    for (int point = 0; point < points.size(); ++point) {
      int place = 0;
      for (const auto& [distance, other] : tree.nearest(point, count)) {
        nearest[point][place++] = other;
        if (other < point && std::ranges::count(nearest[other], point) > 0) {
          edges.push_back({point, other, 1});
        }
      }
    }
  }
  return Graph::undirected(points.size(), edges);
}

}  // namespace georank
