#include "core/logs/summary.hpp"

#include "core/cost/decision.hpp"

namespace georank {

bool Summary::did_harm() const {
  return has_baseline() && is_measured && georank::did_harm(*before, *after);
}

bool Summary::did_gain() const { return has_baseline() && georank::did_gain(*before, *after); }

bool Summary::can_compare_times() const {
  return seconds && recorded_seconds && is_complete && moved_ranks > 0;
}

}  // namespace georank
