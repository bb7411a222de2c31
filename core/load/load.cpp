#include "core/load/load.hpp"

#include <algorithm>

#include "core/files/coords_file.hpp"
#include "core/files/graphs/graph_file.hpp"
#include "core/files/profile_file.hpp"
#include "core/pattern/factorization.hpp"

namespace georank {
namespace {

/// Holds the parts of a pattern to one number of ranks.
class RankCount {
 public:
  explicit RankCount(int ranks) : ranks_(ranks) {}

  void check(const std::string& source, int ranks) {
    if (ranks_ == 0) {
      ranks_ = ranks;
      source_ = source;
    }
    if (ranks != ranks_) reject(source, " has ", ranks, " ranks, but ", source_, " has ", ranks_);
  }

 private:
  int ranks_;
  std::string source_ = "the job";
};

/// Offline, the ranks of a grid with free extents are the graph's, or else fill the allocation.
int size_for_free_extents(const Options& options) {
  if (!options.graph.empty()) return load_graph(options.graph).size();
  if (options.hosts.empty() && options.nodes.empty() &&
      !(options.network && options.network->is_lattice())) {
    reject("--grid with an extent of 0 needs the job's size: set hosts and ranks-per-node");
  }
  return load_offline_machine(options, 1).slot_count();
}

}  // namespace

bool has_free_extents(const Options& options) {
  return options.grid && std::ranges::count(options.grid->extents, 0) > 0;
}

Pattern load_pattern(const Options& options, int ranks) {
  if (has_free_extents(options)) {
    Options filled = options;
    auto& extents = filled.grid.value().extents;
    extents = fill_free_extents(extents, ranks > 0 ? ranks : size_for_free_extents(options),
                                options.mpi == "openmpi");
    return load_pattern(filled, ranks);
  }
  RankCount count(ranks);
  if (!options.describes_pattern()) {
    if (options.profile.empty()) reject("no pattern is given: set grid, graph, coords or profile");
    const Profile profile = read_profile(TextFile::read(options.profile));
    count.check("the profile " + options.profile, profile.ranks);
    return profile.pattern();
  }
  if (options.grid) {
    count.check("the grid " + join(options.grid->extents, "x"), options.grid->size());
  }
  Points points;
  if (!options.coords.empty()) {
    points = read_coords(TextFile::read(options.coords));
    count.check(options.coords, points.size());
  }
  if (options.graph.empty()) {
    if (!options.grid) return Pattern::of_points(std::move(points));
    return points.empty() ? Pattern::of_grid(*options.grid)
                          : Pattern{options.grid->graph(), points, std::nullopt};
  }
  Graph graph = load_graph(options.graph);
  count.check(options.graph, graph.size());
  if (points.empty() && options.grid) {
    return {std::move(graph), options.grid->cells(), options.grid, true};
  }
  return pattern_for(options.method, std::move(graph), std::move(points));
}

Pattern pattern_for(const Method& method, Graph graph, Points points) {
  if (!points.empty() && !method.is_auto) {
    return {std::move(graph), std::move(points), std::nullopt};
  }
  return Pattern::of_graph(std::move(graph), std::move(points));
}

}  // namespace georank
