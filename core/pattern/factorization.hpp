#pragma once

#include <vector>

/// The ways in which programs turn a number of ranks into the extents of a grid.
namespace georank {

/// The factors that are closest to each other, the largest first. MPICH's MPI_Dims_create and most
/// programs that minimise the surface of a cube's parts arrive at these.
std::vector<int> closest_factors(int size, int axes);

/// Each prime factor, the largest first, goes to the axis that is shortest so far, as in Open MPI's
/// MPI_Dims_create. The largest extent comes first.
std::vector<int> greedy_factors(int size, int axes);

/// Each axis in turn takes the largest divisor of what is left that is not above its rounded root.
/// The extents come in the order of those turns.
std::vector<int> root_factors(int size, int axes);

/// Replaces each extent of 0 so that the product is `size`, as MPI_Dims_create does. Throws
/// InputError if the others do not divide it.
std::vector<int> fill_free_extents(std::vector<int> extents, int size, bool is_greedy);

}  // namespace georank
