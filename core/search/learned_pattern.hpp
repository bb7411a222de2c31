#pragma once

#include <functional>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/search/method.hpp"

namespace georank {

/// Maps a pattern's graph, and knows nothing of collectives.
using MapGraph = std::function<Mapping(const Pattern&, const Method&)>;

/// Maps a pattern that was recorded. A few graphs stand in for its pairs and collectives, and their
/// mappings are rated on all that was recorded. The launcher's order stays unless one of them gains
/// `method.least_gain` and is no worse for the nodes' links or for the busiest link.
Mapping map_learned_pattern(const Pattern& pattern, const Machine& machine, const Method& method,
                            const MapGraph& map_graph);

}  // namespace georank
