#pragma once

#include <mpi.h>

#include <vector>

#include "core/pattern/graph.hpp"

namespace georank::shim::traffic {

/// A process's neighbours in a communicator's topology, in the order of the neighbourhood
/// collectives. At the end of a grid, a neighbour is MPI_PROC_NULL.
struct Neighborhood {
  std::vector<int> sources;
  std::vector<int> destinations;
  bool is_weighted = false;
  std::vector<int> source_weights;
  std::vector<int> destination_weights;

  static Neighborhood of(MPI_Comm comm);

  /// The edges that leave this process, whose rank is `own`.
  [[nodiscard]] std::vector<Flow> outflows(int own) const;
};

template <class Archive>
void fields(Archive& archive, Neighborhood& value) {
  archive(value.sources, value.destinations, value.is_weighted, value.source_weights,
          value.destination_weights);
}

/// MPI_CART, MPI_GRAPH, MPI_DIST_GRAPH or MPI_UNDEFINED.
int kind_of(MPI_Comm comm);

}  // namespace georank::shim::traffic
