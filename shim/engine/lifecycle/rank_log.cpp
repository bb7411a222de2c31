#include "shim/engine/lifecycle/rank_log.hpp"

#include "shim/engine/exchange/collective.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/world/world.hpp"

namespace georank::shim {

RankLog RankLog::so_far() {
  const int rank = Collective(world::substitute).rank();
  return {traffic::Totals::so_far(rank), topology::declarations_so_far(rank),
          traffic::now() - job().start_time, current_obstacle()};
}

}  // namespace georank::shim
