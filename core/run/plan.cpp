#include "core/run/plan.hpp"

namespace georank {

void Plan::take(Choice found) {
  mapping = std::move(found.mapping);
  if (!applied) applied.emplace();
  // With rivals, the figures may be of any one of them.
  if (pattern.recording && pattern.rivals.empty()) {
    applied->recorded_volume = found.claim.before.volume;
    applied->recorded_off_node_volume = found.claim.before.off_node_volume;
  }
  if (pattern.grid && pattern.is_plain_grid() && !pattern.is_grid_by_chance &&
      pattern.points.values == pattern.grid->cells().values) {
    grid = PlacedGrid{*pattern.grid, {}};
  }
  applied->graph = std::exchange(pattern, {}).graph;
  choice = std::move(found);
}

void Plan::give_up(std::string fault) {
  step = Step::kGiveUp;
  source = "none";
  hold = Hold{Hold::Cause::kFault, std::move(fault)};
}

}  // namespace georank
