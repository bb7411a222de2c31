#include "core/refine/move_tiles.hpp"

#include <optional>
#include <utility>

namespace georank {
namespace {

/// From this point of the schedule on, only moves that lose nothing are taken.
constexpr double kQuenchProgress = 0.97;

/// Where sites hold several tiles, this share of the offers is for the site of the neighbour
/// itself, and the rest for sites near it. Under switches, only the node itself is much nearer than
/// others.
constexpr double kOwnSiteOnLattice = 0.3;
constexpr double kOwnSiteUnderSwitches = 0.7;

template <class From>
class TileAnnealer {
 public:
  TileAnnealer(const Problem& problem, const PointList<int>& nearby, const LoadLimits& limits,
               Region& region, From from)
      : from_(from),
        nearby_(nearby),
        graph_(region.graph),
        sites_(region.sites),
        kinds_(region.kinds),
        tiles_on_(std::span(sites_).first(graph_.size()), problem.sites.count()),
        costs_(sites_.size()),
        is_repair_(limits.is_repair) {
    if (!limits.most.empty()) loads_.emplace(limits, region, problem.sites.count());
    keys_.reserve(sites_.size());
    for (const int site : sites_) keys_.push_back(problem.distances.key(site));
    int shared = 0;
    for (int tile = 0; tile < graph_.size(); ++tile) {
      costs_[tile] = cost_at(tile, sites_[tile]);
      shared += length(tiles_on_[sites_[tile]]) > 1 ? 1 : 0;
    }
    const double own =
        problem.machine.spec.is_lattice() ? kOwnSiteOnLattice : kOwnSiteUnderSwitches;
    own_site_odds_ = static_cast<int>(64 * own * shared / std::max(1, graph_.size()));
  }

  /// Offers every tile one exchange. Drawing a batch of offers before trying any lets their reads
  /// from memory overlap.
  void sweep(const AcceptanceThreshold& threshold, Random& random) {
    for (int first = 0; first < graph_.size(); first += kBatch) {
      const int count = draw_offers(first, std::min(first + kBatch, graph_.size()), random);
      for (const Offer& offer : std::span(offers_).first(count)) {
        try_exchange(offer.tile, *offer.place, threshold(offer.bits));
      }
    }
  }

 private:
  static constexpr int kBatch = 64;

  struct Offer {
    int tile;
    std::uint32_t bits;
    /// Where `tiles_on_` holds the other tile.
    int* place;
  };

  int draw_offers(int first, int end, Random& generator) {
    Random random = generator;
    int count = 0;
    for (int tile = first; tile < end; ++tile) {
      const auto arcs = graph_.arcs(tile);
      if (arcs.empty()) continue;
      const std::uint64_t bits = random.next();
      const int beside = sites_[arcs[pick(bits, 16, length(arcs))].to];
      const int near = nearby_[beside][pick(bits, 32, nearby_.dimensions)];
      const int site = static_cast<int>((bits >> 10) % 64) < own_site_odds_ ? beside : near;
      const auto residents = tiles_on_[site];
      offers_[count] = {tile, static_cast<std::uint32_t>(bits),
                        residents.data() + pick(bits, 48, length(residents))};
      count += static_cast<int>(!residents.empty()) & static_cast<int>(site != sites_[tile]);
    }
    generator = random;
    return count;
  }

  [[nodiscard]] std::int64_t cost_at(int tile, int site) const {
    const auto hops_to = from_(site);
    std::int64_t cost = 0;
    for (const auto& arc : graph_.arcs(tile)) {
      cost += std::int64_t{arc.weight} * hops_to(keys_[arc.to]);
    }
    return cost;
  }

  void try_exchange(int tile, int& place, std::int64_t threshold) {
    const int other = place;
    const int here = sites_[tile];
    const int there = sites_[other];
    if (kinds_[tile] != kinds_[other] || here == there) return;
    const bool may_relieve =
        is_repair_ && (loads_->is_overloaded(here) || loads_->is_overloaded(there));
    // These costs leave out an edge between the two tiles, so they may be too low. They are enough
    // to refuse most offers, without a write to memory.
    const std::int64_t limit = costs_[tile] + costs_[other] + threshold;
    if (cost_at(tile, there) + cost_at(other, here) > limit && !may_relieve) return;

    std::swap(keys_[tile], keys_[other]);
    const std::int64_t tile_cost = cost_at(tile, there);
    const std::int64_t other_cost = cost_at(other, here);
    const std::int64_t margin = limit - tile_cost - other_cost;
    if ((margin < 0 && !may_relieve) || !exchange_sites(tile, other, margin)) {
      std::swap(keys_[tile], keys_[other]);
      return;
    }
    update_neighbor_costs(tile, here, there);
    update_neighbor_costs(other, there, here);
    costs_[tile] = tile_cost;
    costs_[other] = other_cost;
    std::swap(place, *std::ranges::find(tiles_on_[here], tile));
  }

  /// Exchanges the sites of two tiles unless the penalty for overload rises by more than `margin`.
  bool exchange_sites(int tile, int other, std::int64_t margin) {
    const int here = sites_[tile];
    const int there = sites_[other];
    const auto move = [&](int moved, int site) -> std::int64_t {
      const int old_site = std::exchange(sites_[moved], site);
      return loads_ ? loads_->move(graph_.arcs(moved), sites_.data(), old_site, site) : 0;
    };
    margin -= move(tile, there);
    margin -= move(other, here);
    if (margin >= 0) return true;
    move(other, there);
    move(tile, here);
    return false;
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
  const PointList<int>& nearby_;
  const PackedGraph& graph_;
  std::vector<int>& sites_;
  const std::vector<int>& kinds_;
  std::vector<int> keys_;
  Groups tiles_on_;
  /// The weighted hops of each tile's edges.
  std::vector<std::int64_t> costs_;
  std::optional<GroupLoads> loads_;
  bool is_repair_;
  /// How many offers in 64 are for the neighbour's own site.
  int own_site_odds_ = 0;
  std::array<Offer, kBatch> offers_{};
};

}  // namespace

void move_tiles(const Problem& problem, const PointList<int>& nearby, const LoadLimits& limits,
                const Schedule& schedule, Random& random, Region& region) {
  if (region.graph.size() == 0) return;
  const double sweeps = std::max(1.0, std::round(schedule.work / tile_sweep_work(region.graph)));
  problem.distances.with_lookup([&](const auto& from) {
    TileAnnealer annealer(problem, nearby, limits, region, from);
    for (std::int64_t sweep = 1; static_cast<double>(sweep) <= sweeps; ++sweep) {
      const double progress = schedule.progress(static_cast<double>(sweep) / sweeps);
      annealer.sweep(
          AcceptanceThreshold(progress > kQuenchProgress ? 0 : schedule.temperature(progress)),
          random);
    }
  });
}

}  // namespace georank
