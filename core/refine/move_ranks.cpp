#include "core/refine/move_ranks.hpp"
#include <optional>

namespace georank {
namespace {

/// The list of offers goes stale as ranks move, and is made anew after this many sweeps.
constexpr int kSweepsPerList = 6;
/// A rank with more edges than this takes up only a share of its offers, or it would use up the
/// work.
constexpr std::size_t kHubDegree = 64;
/// While it is hot, every site has a ragged border and too much load, so the limits on loads hold
/// only from this point of the schedule on.
constexpr double kBoundingProgress = 0.6;
/// A site may be over or under a quota by this part of it. Parts from a third to an eighth do
/// alike.
constexpr int kQuotaPerLeeway = 4;
/// A lasting surplus raises a site's price by its own penalty in this many sweeps. Faster prices
/// cost hops, and slower ones let ranks drift far.
constexpr int kSweepsToAdjustPrice = 3;
/// Keeps a price within an int.
constexpr std::int64_t kHighestPrice = 1 << 30;

/// The penalty for a surplus, per rank squared. Quotas are soft for most of the way, and nearly
/// hard at the end.
std::int64_t stiffness_at(double progress) {
  constexpr double kAtFirst = 0.09;
  constexpr double kAddedAtLast = 0.7;
  constexpr double kPower = 6;
  return static_cast<std::int64_t>(PackedGraph::kUnit *
                                   (kAtFirst + kAddedAtLast * std::pow(progress, kPower)));
}

template <class From>
class RankAnnealer {
 public:
  RankAnnealer(const Problem& problem, const Quotas& quotas, const LoadLimits& limits,
               Region& region, From from)
      : from_(from),
        graph_(region.graph),
        sites_(region.sites),
        kinds_(region.kinds),
        prices_(region.prices.values),
        classes_(quotas.dimensions),
        bins_(quotas.values.size()),
        is_repair_(limits.is_repair),
        offers_(graph_.arc_count() + 1) {
    keys_.reserve(sites_.size());
    for (const int site : sites_) keys_.push_back(problem.distances.key(site));
    std::vector<bool> is_own(problem.sites.count());
    for (int rank = 0; rank < graph_.size(); ++rank) is_own[sites_[rank]] = true;
    for (int bin = 0; bin < length(bins_); ++bin) {
      if (!is_own[bin / classes_]) continue;
      own_bins_.push_back(bin);
      const int quota = quotas.values[bin];
      const int capacity = problem.sites.capacities[bin / classes_];
      bins_[bin] = {-quota, std::max(quota / kQuotaPerLeeway, std::min(capacity - 1, 1)),
                    prices_[bin]};
    }
    for (int rank = 0; rank < graph_.size(); ++rank) {
      const int kind = kinds_[rank] == Region::kPinned ? problem.classes.of(0) : kinds_[rank];
      ++bins_[sites_[rank] * classes_ + kind].surplus;
    }
  }

  /// Lists the arcs between sites: each is an offer to move a rank to its neighbour's site.
  /// Returns the work done.
  double list_offers() {
    std::size_t count = 0;
    const int size = graph_.size();
    for (int rank = 0; rank < size; ++rank) {
      if (kinds_[rank] == Region::kPinned) continue;
      const int key = keys_[rank];
      for (const auto& arc : graph_.arcs(rank)) {
        offers_[count] = {rank, arc.to};
        count += static_cast<int>(keys_[arc.to] != key) & static_cast<int>(arc.to < size) &
                 static_cast<int>(arc.weight > 0);
      }
    }
    offer_count_ = count;
    return 0.5 * static_cast<double>(offers_.size() + size);
  }

  /// Tries a third of the offers, and returns the work done.
  double sweep(const AcceptanceThreshold& threshold, std::int64_t stiffness, Random& generator) {
    Random random = generator;
    std::size_t work = own_bins_.size();
    for (std::size_t offer = 0; offer < offer_count_;) {
      const auto [rank, neighbor] = offers_[offer];
      const std::uint64_t bits = random.next();
      offer += 1 + pick(bits, 16, 5);
      work += 4;
      const int old_site = sites_[rank];
      const int new_site = sites_[neighbor];
      if (old_site == new_site) continue;
      Bin& here = bins_[old_site * classes_ + kinds_[rank]];
      Bin& there = bins_[new_site * classes_ + kinds_[rank]];
      const auto arcs = graph_.arcs(rank);
      if (arcs.size() > kHubDegree &&
          pick(bits, 32, static_cast<int>(arcs.size() / kHubDegree) + 1) > 0) {
        continue;
      }
      if (there.surplus >= there.leeway || -here.surplus >= here.leeway) continue;
      const std::int64_t crowding =
          2 * stiffness * (there.surplus - here.surplus + 1) + there.price - here.price;
      const std::int64_t margin =
          threshold(bits) - crowding - change_in_hops(arcs, old_site, new_site);
      work += arcs.size() + 4;
      if (margin < 0 && !may_relieve(old_site, new_site)) continue;
      work += 8 + (loads_ ? arcs.size() : 0);
      if (loads_ && loads_->move(arcs, sites_.data(), old_site, new_site) > margin) {
        loads_->move(arcs, sites_.data(), new_site, old_site);
        continue;
      }
      --here.surplus;
      ++there.surplus;
      sites_[rank] = new_site;
      keys_[rank] = keys_[neighbor];
    }
    generator = random;
    // A site that stays overfull gets dearer, until its surplus is zero on average.
    for (const int index : own_bins_) {
      Bin& bin = bins_[index];
      bin.price = std::clamp(bin.price + stiffness * bin.surplus / kSweepsToAdjustPrice,
                             -kHighestPrice, kHighestPrice);
    }
    return static_cast<double>(work);
  }

  /// From now on, moves pay the penalty of `limits`.
  void bound_loads(const LoadLimits& limits, const Region& region, int sites) {
    if (!loads_) loads_.emplace(limits, region, sites);
  }

  void store_prices() {
    for (const int bin : own_bins_) prices_[bin] = static_cast<int>(bins_[bin].price);
  }

 private:
  /// The ranks of one class on one site.
  struct Bin {
    int surplus = 0;
    /// Bounds the surplus either way. A site that ran empty would have no border to refill by.
    int leeway = 0;
    std::int64_t price = 0;
  };

  [[nodiscard]] bool may_relieve(int old_site, int new_site) const {
    return is_repair_ && (loads_->is_overloaded(old_site) || loads_->is_overloaded(new_site));
  }

  [[nodiscard]] std::int64_t change_in_hops(std::span<const PackedGraph::Arc> arcs, int old_site,
                                            int new_site) const {
    const auto old_hops = from_(old_site);
    const auto new_hops = from_(new_site);
    std::int64_t change = 0;
    for (const auto& arc : arcs) {
      change += std::int64_t{arc.weight} * (new_hops(keys_[arc.to]) - old_hops(keys_[arc.to]));
    }
    return change;
  }

  From from_;
  const PackedGraph& graph_;
  std::vector<int>& sites_;
  const std::vector<int>& kinds_;
  std::vector<int>& prices_;
  int classes_;
  std::vector<int> keys_;
  std::vector<Bin> bins_;
  std::vector<int> own_bins_;
  std::optional<GroupLoads> loads_;
  bool is_repair_;
  std::vector<std::pair<int, int>> offers_;
  std::size_t offer_count_ = 0;
};

}  // namespace

void move_ranks(const Problem& problem, const Quotas& quotas, const LoadLimits& limits,
                const Schedule& schedule, Random& random, Region& region) {
  problem.distances.with_lookup([&](const auto& from) {
    RankAnnealer annealer(problem, quotas, limits, region, from);
    double work = 0;
    for (std::int64_t sweep = 0; work < schedule.work; ++sweep) {
      if (sweep % kSweepsPerList == 0) work += annealer.list_offers();
      const double progress = schedule.progress(std::min(1.0, work / schedule.work));
      if (limits.is_repair || progress >= kBoundingProgress) {
        annealer.bound_loads(limits, region, problem.sites.count());
      }
      work += annealer.sweep(AcceptanceThreshold(schedule.temperature(progress)),
                             stiffness_at(progress), random);
    }
    annealer.store_prices();
  });
}

}  // namespace georank
