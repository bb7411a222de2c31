#include "core/refine/rebalance.hpp"

#include <algorithm>
#include <limits>
#include <queue>
#include <unordered_map>

namespace georank {
namespace {

/// The change in weighted hops if `rank` alone went to `site`.
double cost_of_move(const Problem& problem, const Assignment& assignment, int rank, int site) {
  double change = 0;
  for (const Arc& arc : problem.pattern.graph.arcs(rank)) {
    const int other = assignment[arc.to];
    change +=
        arc.weight * (problem.distances(site, other) - problem.distances(assignment[rank], other));
  }
  return change;
}

class Balancer {
 public:
  Balancer(const Problem& problem, Assignment& assignment)
      : problem_(problem),
        assignment_(assignment),
        members_(problem.sites.count()),
        offers_(members_.size()) {
    for (int rank = 0; rank < length(assignment); ++rank) {
      members_[assignment[rank]].push_back(rank);
    }
  }

  void run() {
    for (int site = 0; site < length(members_); ++site) {
      while (surplus(site) > 0) {
        if (!pass_along_chain(site)) send_anywhere(site);
      }
    }
  }

 private:
  struct Step {
    double cost;
    int rank;
  };

  struct Offer {
    int target;
    Step step;
  };

  [[nodiscard]] int surplus(int site) const {
    return length(members_[site]) - problem_.sites.capacities[site];
  }

  void move(int rank, int site) {
    offers_[assignment_[rank]].clear();
    offers_[site].clear();
    std::erase(members_[assignment_[rank]], rank);
    members_[site].push_back(rank);
    assignment_[rank] = site;
  }

  /// Dijkstra's search, with gains counted as free. It gives up when the chain gets long.
  bool pass_along_chain(int start) {
    constexpr int kMostSites = 300;
    std::unordered_map<int, Step> reached{{start, {0, -1}}};
    std::priority_queue<std::pair<double, int>> queue;
    queue.emplace(0, start);
    for (int visited = 0; !queue.empty() && visited < kMostSites;) {
      const double cost = -queue.top().first;
      const int site = queue.top().second;
      queue.pop();
      if (cost > reached[site].cost) continue;
      if (surplus(site) < 0) {
        for (int at = site; at != start;) {
          const int rank = reached[at].rank;
          const int previous = assignment_[rank];
          move(rank, at);
          at = previous;
        }
        return true;
      }
      ++visited;
      for (const auto& [target, step] : offers_of(site)) {
        const Step total{cost + std::max(0.0, step.cost) + 1e-3 * problem_.anchor.weight,
                         step.rank};
        const auto [entry, is_new] = reached.try_emplace(target, total);
        if (!is_new && total.cost >= entry->second.cost) continue;
        entry->second = total;
        queue.emplace(-total.cost, target);
      }
    }
    return false;
  }

  /// The cheapest move from this site to each site of its ranks' neighbours. The list is kept until
  /// the site's own ranks change.
  const std::vector<Offer>& offers_of(int site) {
    constexpr int kMostTargetsOfRank = 6;
    auto& offers = offers_[site];
    if (!offers.empty()) return offers;
    std::vector<int> targets;
    for (const int rank : members_[site]) {
      if (rank == 0) continue;
      targets.assign(1, site);
      for (const Arc& arc : problem_.pattern.graph.arcs(rank)) {
        const int target = assignment_[arc.to];
        if (length(targets) > kMostTargetsOfRank || std::ranges::count(targets, target) > 0) {
          continue;
        }
        targets.push_back(target);
        offers.push_back({target, {cost_of_move(problem_, assignment_, rank, target), rank}});
      }
    }
    std::ranges::sort(offers, {}, [](const Offer& offer) {
      return std::tuple(offer.target, offer.step.cost, offer.step.rank);
    });
    const auto have_one_target = [](const Offer& a, const Offer& b) {
      return a.target == b.target;
    };
    offers.erase(std::unique(offers.begin(), offers.end(), have_one_target), offers.end());
    return offers;
  }

  void send_anywhere(int site) {
    int target = -1;
    for (int other = 0; other < length(members_); ++other) {
      if (surplus(other) >= 0) continue;
      if (target < 0 || problem_.distances(site, other) < problem_.distances(site, target)) {
        target = other;
      }
    }
    move(*std::ranges::min_element(members_[site], {},
                                   [&](int rank) {
                                     return std::pair(rank == 0, cost_of_move(problem_, assignment_,
                                                                              rank, target));
                                   }),
         target);
  }

  const Problem& problem_;
  Assignment& assignment_;
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<Offer>> offers_;
};

}  // namespace

void rebalance(const Problem& problem, Assignment& assignment) {
  Balancer(problem, assignment).run();
}

void pin_first_rank(const Problem& problem, Assignment& assignment) {
  const int first_site = problem.anchor.site;
  const int old_site = assignment[0];
  if (old_site == first_site) return;

  Assignment whole = assignment;
  for (int& site : whole)
    site = site == first_site ? old_site : (site == old_site ? first_site : site);

  assignment[0] = first_site;
  std::pair cheapest(std::numeric_limits<double>::infinity(), 0);
  for (int rank = 1; rank < length(assignment); ++rank) {
    if (assignment[rank] != first_site) continue;
    cheapest = std::min(cheapest, {cost_of_move(problem, assignment, rank, old_site), rank});
  }
  assignment[cheapest.second] = old_site;

  const Graph& graph = problem.pattern.graph;
  if (problem.sites.capacities[first_site] == problem.sites.capacities[old_site] &&
      problem.cost(graph, whole) <= problem.cost(graph, assignment)) {
    assignment = std::move(whole);
  }
}

}  // namespace georank
