#include "core/refine/move_tiles.hpp"

namespace georank {
namespace {

template <class From>
class TileAnnealer {
 public:
  TileAnnealer(const Problem& problem, const Graph& graph, const Anchor& anchor,
               const Layout& layout, From from)
      : from_(from),
        distances_(problem.distances),
        // The anchor's site is held by one more tile, which never moves.
        graph_(graph, anchor.vertex, {graph.size(), anchor.weight}),
        sites_(layout.site_of_tile),
        tiles_on_(layout.site_of_tile, problem.sites.count()),
        sizes_(graph.size()),
        costs_(graph.size() + 1) {
    for (const int tile : layout.tile_of_rank) ++sizes_[tile];
    sites_.push_back(anchor.site);
    for (const int site : sites_) keys_.push_back(distances_.key(site));
    for (int tile = 0; tile < graph.size(); ++tile) costs_[tile] = cost_at(tile, sites_[tile]);
  }

  void sweep(const PointList<int>& nearby, const AcceptanceThreshold& threshold,
             Random& generator) {
    Random random = generator;
    for (int tile = 0; tile < length(sizes_); ++tile) {
      const auto arcs = graph_.arcs(tile);
      if (arcs.empty()) continue;
      const std::uint64_t bits = random.next();
      const int neighbor = arcs[pick(bits, 16, length(arcs))].to;
      const int site = nearby[sites_[neighbor]][pick(bits, 32, nearby.dimensions)];
      const auto residents = tiles_on_[site];
      int& resident = residents[pick(bits, 48, length(residents))];
      if (site != sites_[tile] && sizes_[resident] == sizes_[tile]) {
        try_swap(tile, resident, threshold(bits));
      }
    }
    generator = random;
  }

  [[nodiscard]] std::vector<int> site_of_tile() const { return {sites_.begin(), sites_.end() - 1}; }

 private:
  [[nodiscard]] std::int64_t cost_at(int tile, int site) const {
    const auto hops_to = from_(site);
    std::int64_t cost = 0;
    for (const auto& arc : graph_.arcs(tile)) {
      cost += std::int64_t{arc.weight} * hops_to(keys_[arc.to]);
    }
    return cost;
  }

  void try_swap(int tile, int& resident, std::int64_t threshold) {
    const int other = resident;
    const int here = sites_[tile];
    const int there = sites_[other];
    std::swap(keys_[tile], keys_[other]);
    const std::int64_t tile_cost = cost_at(tile, there);
    const std::int64_t other_cost = cost_at(other, here);
    if (tile_cost + other_cost - costs_[tile] - costs_[other] > threshold) {
      std::swap(keys_[tile], keys_[other]);
      return;
    }
    update_neighbor_costs(tile, here, there);
    update_neighbor_costs(other, there, here);
    costs_[tile] = tile_cost;
    costs_[other] = other_cost;
    std::swap(sites_[tile], sites_[other]);
    std::swap(resident, *std::ranges::find(tiles_on_[here], tile));
  }

  void update_neighbor_costs(int tile, int old_site, int new_site) {
    const auto old_hops = from_(old_site);
    const auto new_hops = from_(new_site);
    for (const auto& arc : graph_.arcs(tile)) {
      costs_[arc.to] +=
          std::int64_t{arc.weight} * (new_hops(keys_[arc.to]) - old_hops(keys_[arc.to]));
    }
  }

  From from_;
  const Distances& distances_;
  PackedGraph graph_;
  std::vector<int> sites_;
  std::vector<int> keys_;
  Groups tiles_on_;
  std::vector<int> sizes_;
  /// The weighted hops of each tile's edges.
  std::vector<std::int64_t> costs_;
};

}  // namespace

std::optional<Layout> move_tiles(const Problem& problem, const PointList<int>& nearby,
                                 const Schedule& schedule, Random& random, const Layout& layout) {
  const Graph graph =
      problem.pattern.graph.contract(layout.tile_of_rank, length(layout.site_of_tile));
  const Anchor anchor{layout.tile_of_rank[0], problem.anchor.site, problem.anchor.weight};
  const double sweep_work = 2.0 * static_cast<double>(graph.arc_count()) + 8.0 * graph.size();
  const auto sweeps = static_cast<std::int64_t>(schedule.work / sweep_work);
  if (sweeps < 1) return std::nullopt;
  auto sites = problem.distances.with_lookup([&](const auto& from) {
    TileAnnealer annealer(problem, graph, anchor, layout, from);
    for (std::int64_t sweep = 1; sweep <= sweeps; ++sweep) {
      const double progress = static_cast<double>(sweep) / static_cast<double>(sweeps);
      // The last sweeps only go downhill.
      annealer.sweep(nearby,
                     AcceptanceThreshold(progress > 0.97 ? 0 : schedule.temperature(progress)),
                     random);
    }
    return annealer.site_of_tile();
  });
  if (problem.cost(graph, sites, anchor) >= problem.cost(graph, layout.site_of_tile, anchor)) {
    return std::nullopt;
  }
  return Layout{layout.tile_of_rank, std::move(sites)};
}

}  // namespace georank
