#include "core/refine/load_limits.hpp"

namespace georank {

PointList<int> switches_above(const Problem& problem) {
  const PointList<int>& positions = problem.sites.positions;
  if (problem.machine.spec.kind != NetworkKind::kTree) return {};
  PointList<int> switches(positions.size(), positions.dimensions - 1);
  int last = positions.size() - 1;
  for (int level = 0; level < switches.dimensions; ++level) {
    // Sites are sorted by position, so those under one switch are next to each other.
    for (int site = 0; site < positions.size(); ++site) {
      const auto path = positions[site].first(level + 1);
      if (site == 0 || !std::ranges::equal(path, positions[site - 1].first(level + 1))) ++last;
      switches[site][level] = last;
    }
  }
  return switches;
}

GroupLoads::GroupLoads(const LoadLimits& limits, const Region& region, int sites)
    : limits_(limits), loads_(limits.switches.empty() ? sites : limits.switches.values.back() + 1) {
  const PointList<int>& switches = limits.switches;
  for (int vertex = 0; vertex < region.graph.size(); ++vertex) {
    const int site = region.sites[vertex];
    std::int64_t leaving = 0;
    for (const auto& arc : region.graph.arcs(vertex)) {
      const int other = region.sites[arc.to];
      leaving += arc.weight & -static_cast<int>(other != site);
      for (int level = 0; level < switches.dimensions; ++level) {
        const int above = switches[site][level];
        if (above != switches[other][level]) loads_[above] += arc.weight;
      }
    }
    loads_[site] += leaving;
  }
}

}  // namespace georank
