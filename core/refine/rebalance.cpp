#include "core/refine/rebalance.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <queue>
#include <utility>

namespace georank {
namespace {

/// The search for one chain heads for the nearest of at most this many sites with room, and gives
/// up after as many others.
constexpr double kMostSitesOfChain = 1000;
/// If very many ranks must move, that bound is lowered, so that the searches together look at each
/// site no more often than this.
constexpr double kVisitsOfSite = 200;
/// Chains to sites within this many hops are made first, so that no long chain takes their room.
constexpr int kNearHops = 2;
/// A rank is offered to the sites of no more neighbours than this, which bounds the work for hubs.
constexpr int kMostTargetsOfRank = 12;
/// In units of a mean rank's volume: what each step adds to a chain, so that short chains win ties,
/// and what the search expects each hop to the goal to cost.
constexpr double kStepCost = 0.02;
constexpr double kExpectedCostOfHop = 0.1;

/// Balances the ranks of one class.
class Balancer {
 public:
  Balancer(const Problem& problem, const Graph& graph, const Quotas& quotas, int kind,
           Assignment& assignment)
      : problem_(problem),
        graph_(graph),
        quotas_(quotas),
        kind_(kind),
        assignment_(assignment),
        members_(problem.sites.count()),
        offers_(members_.size()),
        offer_to_(members_.size(), -1),
        chains_(members_.size()),
        rank_volume_(2 * graph.total_weight() / graph.size()) {
    for (int rank = 0; rank < length(assignment); ++rank) {
      if (problem.classes.of(rank) == kind) members_[assignment[rank]].push_back(rank);
    }
  }

  void run() {
    double moves = 1;
    for (int site = 0; site < length(members_); ++site) {
      if (surplus(site) < 0) with_room_.push_back(site);
      moves += std::max(0, surplus(site));
    }
    most_sites_ = static_cast<int>(
        std::clamp(kVisitsOfSite * length(members_) / moves, 2.0, kMostSitesOfChain));
    for (const int most_hops : {kNearHops, std::numeric_limits<int>::max()}) {
      for (int site = 0; site < length(members_); ++site) {
        while (surplus(site) > 0) {
          const int goal = nearest_with_room(site);
          if (problem_.distances(site, goal) > most_hops) break;
          if (!pass_along_chain(site, goal)) send_directly(site, goal);
        }
      }
    }
  }

 private:
  struct Step {
    double cost = 0;
    int rank = -1;
  };

  struct Offer {
    int target;
    Step step;
  };

  /// The cheapest chain to a site that the search numbered `search` has found: its last step, with
  /// the cost of all steps.
  struct Chain {
    Step step;
    int search = 0;
    bool is_final = false;
  };

  [[nodiscard]] int surplus(int site) const {
    return length(members_[site]) - quotas_[site][kind_];
  }

  [[nodiscard]] double cost(int rank, int site) const {
    return problem_.hops_of_move(graph_, assignment_, rank, site);
  }

  void move(int rank, int site) {
    offers_[assignment_[rank]].clear();
    offers_[site].clear();
    std::erase(members_[assignment_[rank]], rank);
    members_[site].push_back(rank);
    assignment_[rank] = site;
  }

  /// Takes a site that has just got a rank off the list of those with room, if it is now full.
  void note_arrival(int site) {
    if (surplus(site) == 0) with_room_.erase(std::ranges::lower_bound(with_room_, site));
  }

  /// Sites are sorted by position, so those with numbers around the site's own are looked at.
  [[nodiscard]] int nearest_with_room(int site) const {
    const int count = std::min(most_sites_, length(with_room_));
    const auto place =
        static_cast<int>(std::ranges::lower_bound(with_room_, site) - with_room_.begin());
    const int first = std::clamp(place - count / 2, 0, length(with_room_) - count);
    return *std::ranges::min_element(std::span(with_room_).subspan(first, count), {},
                                     [&](int other) { return problem_.distances(site, other); });
  }

  /// An A* search toward `goal`, with gains counted as free, which ends at the first site with
  /// room. Returns false if it finds none.
  bool pass_along_chain(int start, int goal) {
    chains_[start] = {{}, ++searches_};
    std::priority_queue<std::pair<double, int>> queue;
    queue.emplace(0, start);
    for (int visited = 0; !queue.empty() && visited <= most_sites_;) {
      const int site = queue.top().second;
      queue.pop();
      if (std::exchange(chains_[site].is_final, true)) continue;
      if (surplus(site) < 0) {
        for (int at = site; at != start;) {
          const int rank = chains_[at].step.rank;
          move(rank, std::exchange(at, assignment_[rank]));
        }
        note_arrival(site);
        return true;
      }
      ++visited;
      const double so_far = chains_[site].step.cost + kStepCost * rank_volume_;
      for (const auto& [target, step] : offers_of(site)) {
        const double total = so_far + std::max(0.0, step.cost);
        Chain& chain = chains_[target];
        if (chain.search == searches_ && (chain.is_final || total >= chain.step.cost)) continue;
        chain = {{total, step.rank}, searches_};
        const double ahead = surplus(target) < 0 ? 0 : problem_.distances(target, goal);
        queue.emplace(-total - kExpectedCostOfHop * rank_volume_ * ahead, target);
      }
    }
    return false;
  }

  /// The cheapest move from this site to each site of its ranks' neighbours. The list is kept until
  /// the site's own ranks change.
  const std::vector<Offer>& offers_of(int site) {
    auto& offers = offers_[site];
    if (!offers.empty()) return offers;
    problem_.distances.with_lookup([&](const auto& from) {
      for (const int rank : members_[site]) {
        if (rank != 0) add_offers(rank, from, offers);
      }
    });
    for (const Offer& offer : offers) offer_to_[offer.target] = -1;
    return offers;
  }

  template <class From>
  void add_offers(int rank, const From& from, std::vector<Offer>& offers) {
    const int site = assignment_[rank];
    neighbors_.clear();
    std::array<int, kMostTargetsOfRank + 1> targets{};
    int count = 0;
    for (const Arc& arc : graph_.arcs(rank)) {
      const int target = assignment_[arc.to];
      neighbors_.push_back({problem_.distances.key(target), arc.weight});
      targets[count] = target;
      count += static_cast<int>(target != site) & static_cast<int>(count < kMostTargetsOfRank);
    }
    const auto cost_at = [&](int target) {
      const auto hops_to = from(target);
      double total = 0;
      for (const Arc& neighbor : neighbors_) total += neighbor.weight * hops_to(neighbor.to);
      return total;
    };
    const double staying = cost_at(site);
    for (const int target : std::span(targets).first(count)) {
      const Step step{cost_at(target) - staying, rank};
      if (offer_to_[target] < 0) {
        offer_to_[target] = length(offers);
        offers.push_back({target, step});
      }
      Step& cheapest = offers[offer_to_[target]].step;
      if (step.cost < cheapest.cost) cheapest = step;
    }
  }

  void send_directly(int site, int target) {
    const auto reluctance = [&](int rank) { return std::pair(rank == 0, cost(rank, target)); };
    move(*std::ranges::min_element(members_[site], {}, reluctance), target);
    note_arrival(target);
  }

  const Problem& problem_;
  const Graph& graph_;
  const Quotas& quotas_;
  int kind_;
  Assignment& assignment_;
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<Offer>> offers_;
  /// In ascending order.
  std::vector<int> with_room_;
  /// While a site's offers are listed, the place among them of the offer to each site, or -1.
  std::vector<int> offer_to_;
  /// The edges of one rank, each with the key of the site at its far end.
  std::vector<Arc> neighbors_;
  std::vector<Chain> chains_;
  double rank_volume_;
  int most_sites_ = 0;
  int searches_ = 0;
};

}  // namespace

void rebalance(const Problem& problem, const Graph& graph, const Quotas& quotas,
               Assignment& assignment) {
  for (int kind = 0; kind < quotas.dimensions; ++kind) {
    Balancer(problem, graph, quotas, kind, assignment).run();
  }
}

}  // namespace georank
