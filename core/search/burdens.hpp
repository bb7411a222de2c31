#pragma once

#include "core/search/learned_pattern.hpp"

namespace georank {

/// For ranks that clearly differ in their work, memory or output. If the best mapping so far would
/// overfill a node, this enters the best that it finds within the limits. It then tries to spread
/// the work further. `weighted` is the pattern's traffic as one graph.
void enter_for_burdens(const Pattern& weighted, const QuantityTable& burdens,
                       const Machine& machine, const Method& method, const MapGraph& map_graph,
                       Contest& contest);

}  // namespace georank
