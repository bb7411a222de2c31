#pragma once

#include <optional>

#include "core/pattern/graph.hpp"

namespace georank {

/// The graph without its lightest edges, which together weigh no more than `negligible`. Edges of
/// equal weight stay or go together. Returns nothing if too few would go to make up for the copy.
std::optional<Graph> sparsify(const Graph& graph, double negligible);

}  // namespace georank
