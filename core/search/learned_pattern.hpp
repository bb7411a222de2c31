#pragma once

#include <functional>

#include "core/machine/machine.hpp"
#include "core/pattern/pattern.hpp"
#include "core/search/contest.hpp"
#include "core/search/method.hpp"

namespace georank {

/// Maps a pattern's graph, and knows nothing of collectives.
using MapGraph = std::function<Mapping(const Pattern&, const Method&)>;

/// Enters mappings for a pattern that was recorded. A few graphs stand in for its pairs and its
/// collectives, and for their bytes and messages. The contest rates them on all that was recorded.
void enter_learned_pattern(const Pattern& pattern, const Machine& machine, const Method& method,
                           const MapGraph& map_graph, Contest& contest);

}  // namespace georank
