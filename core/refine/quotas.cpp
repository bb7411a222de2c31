#include "core/refine/quotas.hpp"

#include <algorithm>

namespace georank {
namespace {

/// Whether the counts can serve as quotas. On the site of slot 0, the class of rank 0 must be among
/// the commonest, so that the node of slot 0 is dealt it.
bool is_even(const Problem& problem, const Quotas& counts) {
  for (int site = 0; site < counts.size(); ++site) {
    const auto [least, most] = std::ranges::minmax(counts[site]);
    if (most - least > 1 || (site == problem.anchor.site && counts[site][0] < most)) return false;
  }
  return true;
}

/// Gives each site every class equally often, and one more of those that it holds most of.
Quotas favour_present(const Problem& problem, const Quotas& present) {
  const int classes = present.dimensions;
  Quotas quotas(present.size(), classes);
  for (int site = 0; site < quotas.size(); ++site) {
    auto order = sequence(classes);
    if (site != problem.anchor.site) {
      std::ranges::stable_sort(order, std::greater(),
                               [&](int kind) { return present[site][kind]; });
    }
    const int capacity = problem.sites.capacities[site];
    for (int i = 0; i < classes; ++i) {
      quotas[site][order[i]] = capacity / classes + (i < capacity % classes ? 1 : 0);
    }
  }
  return quotas;
}

/// Turns `count` places of class `from` into places of class `to`, on the sites that lose least by
/// it. There are enough such sites, because the totals that are due differ by at most one.
void trade_places(const Problem& problem, const Quotas& present, int from, int to, int count,
                  Quotas& quotas) {
  std::vector<std::pair<int, int>> losses;
  for (int site = 0; site < quotas.size(); ++site) {
    if (site == problem.anchor.site || quotas[site][from] <= quotas[site][to]) continue;
    losses.emplace_back(present[site][from] - present[site][to], site);
  }
  std::ranges::sort(losses);
  losses.resize(std::min(count, length(losses)));
  for (const auto& [loss, site] : losses) std::swap(quotas[site][from], quotas[site][to]);
}

}  // namespace

Quotas count_classes(const Problem& problem, const Assignment& assignment) {
  Quotas counts(problem.sites.count(), problem.classes.count);
  for (int rank = 0; rank < length(assignment); ++rank) {
    ++counts[assignment[rank]][problem.classes.of(rank)];
  }
  return counts;
}

Quotas fit_quotas(const Problem& problem, const Assignment& assignment) {
  const int classes = problem.classes.count;
  if (classes == 1 || problem.classes.keeps_launcher_counts) {
    return count_classes(problem, problem.sites.site_of_slot);
  }
  Quotas present = count_classes(problem, assignment);
  if (is_even(problem, present)) return present;
  Quotas quotas = favour_present(problem, present);
  std::vector<int> spare(classes);
  for (int i = 0; i < length(quotas.values); ++i) {
    spare[i % classes] += quotas.values[i] - present.values[i];
  }
  for (int from = 0, to = 0; from < classes; ++from) {
    while (spare[from] > 0) {
      while (spare[to] >= 0) ++to;
      const int count = std::min(spare[from], -spare[to]);
      trade_places(problem, present, from, to, count, quotas);
      spare[from] -= count;
      spare[to] += count;
    }
  }
  return quotas;
}

int count_surplus(const Problem& problem, const Quotas& quotas, const Assignment& assignment) {
  const Quotas present = count_classes(problem, assignment);
  int surplus = 0;
  for (int i = 0; i < length(quotas.values); ++i) {
    surplus += std::max(0, present.values[i] - quotas.values[i]);
  }
  return surplus;
}

}  // namespace georank
