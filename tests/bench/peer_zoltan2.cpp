// Maps a case with Zoltan2's task mapper, once for each rotation.

#include <mpi.h>

#include <bit>
#include <cmath>

#include "core/transform/machine_points.hpp"
#include "tests/bench/peer.hpp"
#include "tests/bench/zoltan2_call.hpp"

namespace georank::bench {
namespace {

Columns columns_of(const Points& points) {
  Columns columns(points.dimensions);
  for (int axis = 0; axis < points.dimensions; ++axis) {
    for (int point = 0; point < points.size(); ++point) {
      columns[axis].push_back(points[point][axis]);
    }
  }
  return columns;
}

void map_once(const Case& job, const Points& tasks, const Points& slots, int rotation,
              bool prime_first) {
  const int node_size = prime_first ? std::max(job.options.ranks_per_node, 1) : 0;
  const double start = cpu_seconds();
  const auto slot_of_task = zoltan2_map(columns_of(tasks), columns_of(slots), rotation, node_size);
  const double seconds = cpu_seconds() - start;
  Assignment assignment(tasks.size());
  for (int task = 0; task < tasks.size(); ++task) {
    assignment[task] = job.problem.sites.site_of_slot[slot_of_task[task]];
  }
  print_result(job.score(assignment), seconds);
}

void run(const Case& job) {
  const Points tasks = job.true_points();
  if (tasks.empty()) return;
  const Sites& sites = job.problem.sites;
  Points points = machine_points(job.machine.spec, sites.positions, {});
  if (!job.machine.spec.is_lattice()) {
    // A line through the nodes, switch by switch.
    points = Points(sites.count(), 1);
    std::iota(points.values.begin(), points.values.end(), 0);
  }
  const Points slots = points.subset(sites.site_of_slot);
  const auto orders = [](int axes) { return static_cast<int>(std::lround(std::tgamma(axes + 1))); };
  const int rotations =
      std::min(49, (orders(tasks.dimensions) + 1) * (orders(slots.dimensions) + 1));
  // Prime-first cuts come last, since version 13.2 aborts with them on some cases.
  for (const bool prime_first : {false, true}) {
    if (prime_first && std::has_single_bit(static_cast<unsigned>(tasks.size()))) break;
    for (int rotation = 0; rotation < rotations; ++rotation) {
      map_once(job, tasks, slots, rotation, prime_first);
    }
  }
}

}  // namespace
}  // namespace georank::bench

int main(int argc, char** argv) {
  const georank::bench::Case job({argv, argv + argc});
  MPI_Init(&argc, &argv);
  georank::bench::run(job);
  MPI_Finalize();
}
