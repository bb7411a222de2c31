#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "core/partition/bisection.hpp"

namespace georank {
namespace {

/// A pass ends after so many moves without a new best: one for every few vertices, within bounds.
constexpr int kVerticesPerPatience = 8;
constexpr int kLeastPatience = 8;
constexpr int kMostPatience = 200;

/// The vertices of one side by gain, the highest on top, with gains that may change.
class GainHeap {
 public:
  GainHeap(const std::vector<double>& gains, std::vector<int>& places)
      : gains_(gains), places_(places) {}

  [[nodiscard]] bool empty() const { return heap_.empty(); }
  [[nodiscard]] int top() const { return heap_[0].second; }
  void clear() { heap_.clear(); }

  /// Adds a vertex whose place is negative, or moves one whose gain has changed.
  void update(int vertex) {
    if (places_[vertex] < 0) {
      places_[vertex] = length(heap_);
      heap_.emplace_back();
    }
    settle(places_[vertex], {gains_[vertex], vertex});
  }

  void pop() {
    const Entry last = heap_.back();
    heap_.pop_back();
    if (!heap_.empty()) settle(0, last);
  }

 private:
  using Entry = std::pair<double, int>;

  void put(int place, const Entry& entry) {
    heap_[place] = entry;
    places_[entry.second] = place;
  }

  void settle(int place, const Entry& entry) {
    for (; place > 0 && heap_[(place - 1) / 2].first <= entry.first; place = (place - 1) / 2) {
      put(place, heap_[(place - 1) / 2]);
    }
    for (int child = 2 * place + 1; child < length(heap_); child = 2 * place + 1) {
      if (child + 1 < length(heap_) && heap_[child + 1].first > heap_[child].first) ++child;
      if (heap_[child].first <= entry.first) break;
      put(place, heap_[child]);
      place = child;
    }
    put(place, entry);
  }

  const std::vector<double>& gains_;
  std::vector<int>& places_;
  std::vector<Entry> heap_;
};

class BisectionRefiner {
 public:
  BisectionRefiner(const BisectionInput& input, Sides& sides)
      : input_(input),
        sides_(sides),
        gains_(sides.size()),
        cut_arcs_(sides.size()),
        places_(sides.size()),
        heaps_{GainHeap(gains_, places_), GainHeap(gains_, places_)},
        tolerance_(std::ranges::max(input.sizes) - 1),
        surplus_(-input.target) {
    for (int vertex = 0; vertex < length(sides); ++vertex) {
      if (sides[vertex] == 0) surplus_ += input.sizes[vertex];
      gains_[vertex] = sides[vertex] == 0 ? -input.pulls[vertex] : input.pulls[vertex];
      for (const Arc& arc : input.graph.arcs(vertex)) {
        const int is_cut = sides[arc.to] ^ sides[vertex];
        gains_[vertex] += (2 * is_cut - 1) * arc.weight;
        cut_arcs_[vertex] += is_cut;
      }
    }
  }

  /// Moves each vertex at most once, then goes back to the best state seen. True if that is new.
  bool pass() {
    fill_heaps();
    const int patience =
        std::clamp(length(sides_) / kVerticesPerPatience, kLeastPatience, kMostPatience);
    std::vector<int> moved;
    double cost = 0;
    std::pair best(imbalance(), cost);
    int best_moves = 0;
    while (length(moved) - best_moves < patience) {
      const int vertex = take_next();
      if (vertex < 0) break;
      cost -= gains_[vertex];
      move(vertex, true);
      moved.push_back(vertex);
      if (std::pair(imbalance(), cost) >= best) continue;
      best = {imbalance(), cost};
      best_moves = length(moved);
    }
    for (; length(moved) > best_moves; moved.pop_back()) move(moved.back(), false);
    return best_moves > 0;
  }

 private:
  static constexpr int kOutside = -1;
  static constexpr int kLocked = -2;

  [[nodiscard]] int imbalance() const { return std::max(0, std::abs(surplus_) - tolerance_); }

  void fill_heaps() {
    for (GainHeap& heap : heaps_) heap.clear();
    std::ranges::fill(places_, kOutside);
    unseen_ = 0;
    for (int vertex = 0; vertex < length(sides_); ++vertex) {
      if (cut_arcs_[vertex] > 0 || gains_[vertex] >= 0) heaps_[sides_[vertex]].update(vertex);
    }
  }

  int take_next() {
    int side = surplus_ > 0 ? 0 : 1;
    // Until the balance has been met once, every move must go toward it.
    was_balanced_ = was_balanced_ || imbalance() == 0;
    const bool has_slack = was_balanced_ && imbalance() <= 1;
    if (has_slack && !heaps_[1 - side].empty() &&
        (heaps_[side].empty() || gains_[heaps_[1 - side].top()] > gains_[heaps_[side].top()])) {
      side = 1 - side;
    }
    // In a graph of several pieces, the heavy side may have no border.
    for (; heaps_[side].empty() && unseen_ < length(sides_); ++unseen_) {
      if (sides_[unseen_] == side && places_[unseen_] == kOutside) heaps_[side].update(unseen_);
    }
    if (heaps_[side].empty()) return -1;
    const int vertex = heaps_[side].top();
    heaps_[side].pop();
    places_[vertex] = kLocked;
    return vertex;
  }

  void move(int vertex, bool update_heaps) {
    const int side = sides_[vertex] ^= 1;
    surplus_ += side == 0 ? input_.sizes[vertex] : -input_.sizes[vertex];
    gains_[vertex] = -gains_[vertex];
    cut_arcs_[vertex] = input_.graph.degree(vertex) - cut_arcs_[vertex];
    for (const Arc& arc : input_.graph.arcs(vertex)) {
      const int change = 2 * (sides_[arc.to] ^ side) - 1;
      gains_[arc.to] += 2 * change * arc.weight;
      cut_arcs_[arc.to] += change;
      if (update_heaps && places_[arc.to] != kLocked) heaps_[sides_[arc.to]].update(arc.to);
    }
  }

  const BisectionInput& input_;
  Sides& sides_;
  std::vector<double> gains_;
  std::vector<int> cut_arcs_;
  std::vector<int> places_;
  std::array<GainHeap, 2> heaps_;
  int tolerance_;
  /// The size of side 0 above its target.
  int surplus_;
  int unseen_ = 0;
  bool was_balanced_ = false;
};

}  // namespace

void refine_bisection(const BisectionInput& input, Sides& sides) {
  constexpr int kMostPasses = 6;
  BisectionRefiner refiner(input, sides);
  for (int pass = 0; pass < kMostPasses && refiner.pass(); ++pass) {
  }
}

}  // namespace georank
