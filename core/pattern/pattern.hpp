#pragma once

#include <optional>
#include <string>

#include "core/collectives/model.hpp"
#include "core/pattern/graph.hpp"
#include "core/pattern/grid.hpp"
#include "core/pattern/points.hpp"
#include "core/pattern/quantities.hpp"
#include "core/pattern/traffic.hpp"

namespace georank {

/// What a run recorded besides the graph of its pairs. The search does not see this as edges, but
/// every mapping is rated on it.
struct Recording {
  /// The messages between the pairs. Not set if the run did not count them; then only bytes count,
  /// in collectives too.
  std::optional<Graph> messages;
  /// A weighted sample of the pairs that were too light for the graph.
  std::vector<Flow> light_flows;
  CollectiveModel collectives;
  int distinct_sets = 0;
  /// What the ranks ask of their nodes, as far as they clearly differ.
  QuantityTable burdens = {};
  /// Of the run, if it kept the launcher's order.
  std::optional<Seconds> seconds = std::nullopt;
};

/// A program's communication: the graph of its ranks and, where known, their geometry.
struct Pattern {
  Graph graph;
  /// One point for each rank, or none.
  Points points;
  /// If set, `points` holds each rank's cell in this grid, in whatever order the ranks are.
  std::optional<Grid> grid;
  /// The graph has edges or weights that the grid does not tell.
  bool is_irregular = false;
  /// The grid fits the graph as it would fit many others. It guides the search, and is never named.
  bool is_grid_by_chance = false;
  /// Set for a learned pattern, whose weights are bytes.
  std::optional<Recording> recording = std::nullopt;
  /// If each rank has a class, from 0, every node keeps as many of each as in the launcher's order.
  std::vector<int> class_of_rank = {};
  /// Other learned patterns that the job may turn out to have. A mapping must gain under each.
  std::vector<Pattern> rivals = {};

  /// `rank_of_cell` is empty if cell i is rank i.
  static Pattern of_grid(const Grid& grid, std::span<const int> rank_of_cell = {});

  /// Looks for a grid in the graph. Failing that, the geometry is `points`, if any.
  static Pattern of_graph(Graph graph, Points points = {});

  /// Points alone: each is taken to talk to its nearest neighbours.
  static Pattern of_points(Points points);

  [[nodiscard]] int size() const { return graph.size(); }
  /// Whether the grid accounts for all of the graph, with nothing like the seams of a sphere.
  [[nodiscard]] bool is_plain_grid() const { return grid && !is_irregular; }
  /// The pattern among `ranks`, in which a grid is looked for anew. `scratch` is as for
  /// Graph::subgraph.
  [[nodiscard]] Pattern subset(std::span<const int> ranks, std::vector<int>& scratch) const;
  /// The pattern of the pairs between parts, with their directions, and with each part at the
  /// centre of its ranks. A grid is looked for anew.
  [[nodiscard]] Pattern contract(std::span<const int> part_of_rank, int parts) const;
  [[nodiscard]] std::string describe() const;
};

/// Adds the collectives to the description of a pattern's pairs, which may be empty.
std::string describe_with_collectives(const std::string& pairs, int distinct_sets);

}  // namespace georank
