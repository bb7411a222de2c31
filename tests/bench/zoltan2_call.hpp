#pragma once

#include <vector>

namespace georank::bench {

/// One array for each axis, as Zoltan2 wants them.
using Columns = std::vector<std::vector<double>>;

/// The slot of each task. `prime_first_node_size` is 0 for plain bisection.
std::vector<int> zoltan2_map(Columns tasks, Columns slots, int rotation, int prime_first_node_size);

}  // namespace georank::bench
