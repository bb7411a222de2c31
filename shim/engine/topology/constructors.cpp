#include "shim/engine/topology/constructors.hpp"

#include "core/base/limits.hpp"
#include "shim/engine/exchange/wire.hpp"
#include "shim/engine/job/job.hpp"
#include "shim/engine/topology/declarations.hpp"
#include "shim/engine/topology/reordering.hpp"
#include "shim/engine/traffic/members.hpp"
#include "shim/engine/traffic/neighborhood.hpp"
#include "shim/engine/world/implementation.hpp"

namespace georank::shim::topology {

using traffic::Neighborhood;

namespace {

Grid grid_of(int axes, const int* extents, const int* periodic) {
  return Grid::with_faces({extents, extents + axes}, std::vector<bool>(periodic, periodic + axes));
}

bool is_mappable(int axes) { return axes >= 1 && axes <= limits::kDimensions; }

Pattern pattern_of(int vertices, const int* index, const int* edges) {
  std::vector<Flow> flows;
  for (int vertex = 0, edge = 0; vertex < vertices; ++vertex) {
    for (; edge < index[vertex]; ++edge) {
      if (edges[edge] >= 0 && edges[edge] < vertices) flows.push_back({vertex, edges[edge], 1});
    }
  }
  return Pattern::of_graph(Graph::directed(vertices, flows));
}

std::string identity_of(int vertices, const int* index, const int* edges) {
  return wire::pack(std::vector<std::vector<int>>{{index, index + vertices},
                                                  {edges, edges + index[vertices - 1]}});
}

std::string identity_of(const Grid& grid) { return grid.describe(); }

/// In MPI_Finalize, Open MPI 5 frees the communicators that are left in the order of their context
/// ids, and frees twice any helper of a collective whose id is below its owner's. The ids that the
/// shim has just freed would go to such helpers, so a duplicate takes the lowest of them.
MPI_Comm with_lowest_context_id(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL || implementation::open_mpi_version() < 5) return comm;
  MPI_Comm original = comm;
  PMPI_Comm_dup(original, &comm);
  PMPI_Comm_free(&original);
  return comm;
}

/// Replaces `made` if `reordering` moves ranks, and notes what the program declared.
template <class Rebuild>
MPI_Comm conclude(const Reordering& reordering, const std::optional<Placement>& placement,
                  MPI_Comm made, const Rebuild& rebuild) {
  if (placement) {
    MPI_Comm ordered = reordering.ordered(*placement);
    MPI_Comm rebuilt = MPI_COMM_NULL;
    if (ordered != MPI_COMM_NULL) {
      rebuild(ordered, &rebuilt);
      PMPI_Comm_free(&ordered);
    }
    if (made != MPI_COMM_NULL) PMPI_Comm_free(&made);
    made = with_lowest_context_id(rebuilt);
  } else {
    traffic::inherit_members(reordering.parent(), made);
  }
  declare(made);
  return made;
}

/// The process that takes over a vertex gets its neighbours and weights, in their order. The
/// program never gets to see `comm`.
Neighborhood hand_over(const Neighborhood& own, const Placement& placement, MPI_Comm comm) {
  const std::string sent = wire::pack(own);
  const int sent_size = length(sent);
  int size = 0;
  PMPI_Sendrecv(&sent_size, 1, MPI_INT, placement.heir, 0, &size, 1, MPI_INT, placement.rank, 0,
                comm, MPI_STATUS_IGNORE);
  std::string received(size, '\0');
  PMPI_Sendrecv(sent.data(), sent_size, MPI_BYTE, placement.heir, 0, received.data(), size,
                MPI_BYTE, placement.rank, 0, comm, MPI_STATUS_IGNORE);
  return wire::unpack<Neighborhood>(received);
}

void make_dist_graph(MPI_Comm parent, const Neighborhood& own, MPI_Info info, MPI_Comm* result) {
  const auto weights = [&](const std::vector<int>& values) -> const int* {
    if (!own.is_weighted) return MPI_UNWEIGHTED;
    return values.empty() ? MPI_WEIGHTS_EMPTY : values.data();
  };
  PMPI_Dist_graph_create_adjacent(parent, length(own.sources), own.sources.data(),
                                  weights(own.source_weights), length(own.destinations),
                                  own.destinations.data(), weights(own.destination_weights), info,
                                  0, result);
}

template <class Result, class Action>
Result if_active(Result otherwise, const Action& action) noexcept {
  return job().is_active ? on_behalf_of_program(action) : otherwise;
}

}  // namespace

MPI_Comm cart_made(MPI_Comm parent, int axes, const int* extents, const int* periodic, int reorder,
                   MPI_Comm made) noexcept {
  return if_active(made, [&] {
    if (!is_mappable(axes)) return made;
    const Grid grid = grid_of(axes, extents, periodic);
    Reordering reordering("MPI_Cart_create", Reorder::kCart, parent);
    std::optional<Placement> placement;
    if (reordering.is_agreed(reorder != 0, identity_of(grid))) {
      placement = reordering.place(identity_of(grid), [&] { return Pattern::of_grid(grid); });
    }
    const std::vector<int> periods(grid.periodic.begin(), grid.periodic.end());
    return conclude(reordering, placement, made, [&](MPI_Comm ordered, MPI_Comm* result) {
      PMPI_Cart_create(ordered, axes, extents, periods.data(), 0, result);
    });
  });
}

MPI_Comm graph_made(MPI_Comm parent, int vertices, const int* index, const int* edges, int reorder,
                    MPI_Comm made) noexcept {
  return if_active(made, [&] {
    if (vertices < 1) return made;
    Reordering reordering("MPI_Graph_create", Reorder::kAll, parent);
    const std::string identity = identity_of(vertices, index, edges);
    std::optional<Placement> placement;
    if (reordering.is_agreed(reorder != 0, identity)) {
      placement = reordering.place(identity, [&] { return pattern_of(vertices, index, edges); });
    }
    return conclude(reordering, placement, made, [&](MPI_Comm ordered, MPI_Comm* result) {
      PMPI_Graph_create(ordered, vertices, index, edges, 0, result);
    });
  });
}

MPI_Comm dist_graph_made(MPI_Comm parent, MPI_Info info, int reorder, MPI_Comm made) noexcept {
  return if_active(made, [&] {
    Reordering reordering("MPI_Dist_graph_create", Reorder::kAll, parent);
    std::optional<Placement> placement;
    Neighborhood own;
    if (reordering.is_agreed(reorder != 0, "")) {
      own = Neighborhood::of(made);
      const Collective& group = reordering.group();
      std::vector<Flow> flows;
      const std::string failure = group.collect(
          wire::pack(own.outflows(group.rank())), [&](int /*rank*/, std::string_view bytes) {
            for (const Flow& flow : wire::unpack<std::vector<Flow>>(bytes)) flows.push_back(flow);
          });
      placement = reordering.place("", [&] {
        if (!failure.empty()) throw std::runtime_error(failure);
        return Pattern::of_graph(Graph::directed(group.size(), flows));
      });
      if (placement) own = hand_over(own, *placement, made);
    }
    return conclude(reordering, placement, made, [&](MPI_Comm ordered, MPI_Comm* result) {
      make_dist_graph(ordered, own, info, result);
    });
  });
}

int cart_rank(MPI_Comm parent, int axes, const int* extents, const int* periodic,
              int given) noexcept {
  return if_active(given, [&] {
    if (!is_mappable(axes) || *std::min_element(extents, extents + axes) < 1) return given;
    const Grid grid = grid_of(axes, extents, periodic);
    return Reordering("MPI_Cart_map", Reorder::kCart, parent)
        .rank_alone(identity_of(grid), [&] { return Pattern::of_grid(grid); })
        .value_or(given);
  });
}

int graph_rank(MPI_Comm parent, int vertices, const int* index, const int* edges,
               int given) noexcept {
  return if_active(given, [&] {
    if (vertices < 1) return given;
    return Reordering("MPI_Graph_map", Reorder::kAll, parent)
        .rank_alone(identity_of(vertices, index, edges),
                    [&] { return pattern_of(vertices, index, edges); })
        .value_or(given);
  });
}

}  // namespace georank::shim::topology
