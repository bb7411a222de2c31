#include "core/refine/move_ranks.hpp"

#include "core/refine/rebalance.hpp"

namespace georank {
namespace {

template <class From>
class RankAnnealer {
 public:
  RankAnnealer(const Problem& problem, Assignment& assignment, From from)
      : from_(from),
        graph_(problem.pattern.graph),
        sites_(assignment),
        border_(problem.pattern.graph.arc_count() + 1) {
    for (const int capacity : problem.sites.capacities) {
      loads_.push_back({0, std::max(capacity / 3, std::min(capacity - 1, 1)), 0, 0});
    }
    for (int rank = 0; rank < length(sites_); ++rank) {
      keys_.push_back(problem.distances.key(sites_[rank]));
      for (const auto& arc : graph_.arcs(rank)) {
        if (sites_[arc.to] != sites_[rank]) loads_[sites_[rank]].boundary += arc.weight;
      }
    }
    most_boundary_ = std::ranges::max(loads_, {}, &Load::boundary).boundary;
    // On a torus, tiles must bend to fit the allocation, and links are the bottleneck.
    if (problem.machine.spec.is_lattice()) most_boundary_ += most_boundary_ / 7;
  }

  /// Lists the arcs between sites: each is an offer to move a rank to its neighbour's site.
  /// Returns the work done, as sweep() does.
  double find_border() {
    border_size_ = 0;
    for (int rank = 1; rank < length(sites_); ++rank) {
      for (const auto& arc : graph_.arcs(rank)) {
        border_[border_size_] = {rank, arc.to};
        border_size_ += static_cast<std::size_t>(keys_[arc.to] != keys_[rank]);
      }
    }
    return 0.5 * static_cast<double>(border_.size() + sites_.size());
  }

  /// Tries a third of the offers. `stiffness` is the penalty for a surplus, per rank squared.
  double sweep(const AcceptanceThreshold& threshold, std::int64_t stiffness, Random& generator) {
    Random random = generator;
    std::size_t work = loads_.size();
    for (std::size_t offer = 0; offer < border_size_;) {
      const auto [rank, neighbor] = border_[offer];
      const std::uint64_t bits = random.next();
      offer += 1 + pick(bits, 16, 5);
      work += 4;
      if (keys_[rank] == keys_[neighbor]) continue;
      const Load& here = loads_[sites_[rank]];
      const Load& there = loads_[sites_[neighbor]];
      const std::size_t degree = graph_.arcs(rank).size();
      // A hub has an offer for each of its edges, and must not use up the work.
      if (degree > kHubDegree && pick(bits, 32, static_cast<int>(degree / kHubDegree) + 1) > 0) {
        continue;
      }
      if (there.surplus >= there.leeway || -here.surplus >= here.leeway) continue;
      const std::int64_t crowding =
          2 * stiffness * (there.surplus - here.surplus + 1) + there.price - here.price;
      const std::int64_t margin =
          threshold(bits) - crowding - change_in_hops(rank, sites_[neighbor]);
      work += degree + 4;
      if (margin < 0) continue;
      try_move(rank, neighbor, margin);
      work += degree + 8;
    }
    generator = random;
    // A site that stays overfull gets dearer, until its surplus is zero on average.
    for (Load& load : loads_) load.price += stiffness * load.surplus / 3;
    return static_cast<double>(work);
  }

 private:
  static constexpr std::size_t kHubDegree = 64;

  struct Load {
    int surplus = 0;
    /// Bounds the surplus either way. A site that ran empty would have no border to refill by.
    int leeway = 0;
    std::int64_t price = 0;
    /// The weight of the edges that leave the site.
    std::int64_t boundary = 0;
  };

  [[nodiscard]] std::int64_t change_in_hops(int rank, int site) const {
    const auto old_hops = from_(sites_[rank]);
    const auto new_hops = from_(site);
    std::int64_t change = 0;
    for (const auto& arc : graph_.arcs(rank)) {
      change += std::int64_t{arc.weight} * (new_hops(keys_[arc.to]) - old_hops(keys_[arc.to]));
    }
    return change;
  }

  /// Moves the rank unless the penalty for boundary above the limit outweighs `margin`.
  void try_move(int rank, int neighbor, std::int64_t margin) {
    Load& here = loads_[sites_[rank]];
    Load& there = loads_[sites_[neighbor]];
    std::int64_t here_boundary = here.boundary;
    std::int64_t there_boundary = there.boundary;
    for (const auto& arc : graph_.arcs(rank)) {
      here_boundary += keys_[arc.to] == keys_[rank] ? arc.weight : -arc.weight;
      there_boundary += keys_[arc.to] == keys_[neighbor] ? -arc.weight : arc.weight;
    }
    const auto penalty = [&](std::int64_t boundary) { return std::max(boundary, most_boundary_); };
    if (penalty(here_boundary) + penalty(there_boundary) - penalty(here.boundary) -
            penalty(there.boundary) >
        margin) {
      return;
    }
    here.boundary = here_boundary;
    there.boundary = there_boundary;
    --here.surplus;
    ++there.surplus;
    sites_[rank] = sites_[neighbor];
    keys_[rank] = keys_[neighbor];
  }

  From from_;
  PackedGraph graph_;
  Assignment& sites_;
  std::vector<int> keys_;
  std::vector<Load> loads_;
  std::int64_t most_boundary_ = 0;
  std::vector<std::pair<int, int>> border_;
  std::size_t border_size_ = 0;
};

}  // namespace

Assignment move_ranks(const Problem& problem, const Schedule& schedule, Random& random,
                      Assignment assignment) {
  constexpr int kSweepsPerBorder = 6;
  problem.distances.with_lookup([&](const auto& from) {
    RankAnnealer annealer(problem, assignment, from);
    for (double work = 0; work < schedule.work;) {
      const double progress = work / schedule.work;
      const AcceptanceThreshold threshold(schedule.temperature(progress));
      // Capacities are soft for most of the way, and nearly hard at the end.
      const auto stiffness =
          static_cast<std::int64_t>(PackedGraph::kUnit * (0.07 + 1.2 * std::pow(progress, 6)));
      work += annealer.find_border();
      for (int sweep = 0; sweep < kSweepsPerBorder; ++sweep) {
        work += annealer.sweep(threshold, stiffness, random);
      }
    }
  });
  rebalance(problem, assignment);
  return assignment;
}

}  // namespace georank
