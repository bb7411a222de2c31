#include "shim/engine/traffic/neighborhood.hpp"

namespace georank::shim::traffic {
namespace {

Neighborhood of_dist_graph(MPI_Comm comm) {
  int sources = 0;
  int destinations = 0;
  int is_weighted = 0;
  PMPI_Dist_graph_neighbors_count(comm, &sources, &destinations, &is_weighted);
  // One spare place keeps the arrays of a process without neighbours from being null.
  const std::vector<int> in(sources + 1);
  const std::vector<int> out(destinations + 1);
  Neighborhood own{in, out, is_weighted != 0, in, out};
  PMPI_Dist_graph_neighbors(comm, sources, own.sources.data(),
                            own.is_weighted ? own.source_weights.data() : MPI_UNWEIGHTED,
                            destinations, own.destinations.data(),
                            own.is_weighted ? own.destination_weights.data() : MPI_UNWEIGHTED);
  for (auto* list :
       {&own.sources, &own.destinations, &own.source_weights, &own.destination_weights}) {
    list->pop_back();
  }
  return own;
}

}  // namespace

int kind_of(MPI_Comm comm) {
  int kind = MPI_UNDEFINED;
  PMPI_Topo_test(comm, &kind);
  return kind;
}

Neighborhood Neighborhood::of(MPI_Comm comm) {
  const int kind = kind_of(comm);
  if (kind == MPI_DIST_GRAPH) return of_dist_graph(comm);
  std::vector<int> ranks;
  int count = 0;
  if (kind == MPI_CART) {
    PMPI_Cartdim_get(comm, &count);
    for (int axis = 0; axis < count; ++axis) {
      ranks.resize(ranks.size() + 2);
      PMPI_Cart_shift(comm, axis, 1, &ranks[ranks.size() - 2], &ranks.back());
    }
  } else if (kind == MPI_GRAPH) {
    int own = 0;
    PMPI_Comm_rank(comm, &own);
    PMPI_Graph_neighbors_count(comm, own, &count);
    ranks.resize(count);
    if (count > 0) PMPI_Graph_neighbors(comm, own, count, ranks.data());
  }
  return {ranks, ranks, false, {}, {}};
}

std::vector<Flow> Neighborhood::outflows(int own) const {
  std::vector<Flow> flows;
  for (int i = 0; i < length(destinations); ++i) {
    if (destinations[i] >= 0) {
      flows.push_back({own, destinations[i], is_weighted ? destination_weights[i] : 1.0});
    }
  }
  return flows;
}

}  // namespace georank::shim::traffic
