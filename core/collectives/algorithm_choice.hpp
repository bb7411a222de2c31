#pragma once

#include <string_view>
#include <vector>

#include "core/collectives/algorithms.hpp"
#include "core/collectives/collectives.hpp"

namespace georank {

enum class MpiFamily { kOpenMpi, kMpich };

/// Any name but "mpich" gives Open MPI, whose algorithms are the less kind to a move.
inline MpiFamily mpi_family(std::string_view name) {
  return name == "mpich" ? MpiFamily::kMpich : MpiFamily::kOpenMpi;
}

/// One stage of a collective. Some collectives take two, such as a scatter and then an allgather.
struct Stage {
  Algorithm algorithm = Algorithm::kStar;
  /// The stage's block as a multiple of the call's.
  double scale = 1;
  /// The data flows against the algorithm's direction, in a tree towards the root.
  bool is_reversed = false;
  /// One member on each node runs the algorithm, and the others exchange their block with it.
  bool is_by_node = false;
};

/// What the MPI does by default for a call among `size` members, each with `block_bytes`.
std::vector<Stage> choose_stages(MpiFamily mpi, CollectiveForm form, int size, double block_bytes);

}  // namespace georank
