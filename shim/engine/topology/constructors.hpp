#pragma once

#include <mpi.h>

/// The topology constructors. MPI has already made each communicator in the given order, and so
/// has checked the arguments. These functions learn from it, and return either it or a reordered
/// one in its place.
namespace georank::shim::topology {

MPI_Comm cart_made(MPI_Comm parent, int axes, const int* extents, const int* periodic, int reorder,
                   MPI_Comm made) noexcept;
MPI_Comm graph_made(MPI_Comm parent, int vertices, const int* index, const int* edges, int reorder,
                    MPI_Comm made) noexcept;
MPI_Comm dist_graph_made(MPI_Comm parent, MPI_Info info, int reorder, MPI_Comm made) noexcept;

/// The rank that the constructor would give this process, or else `given`. MPI_Cart_map and
/// MPI_Graph_map are local calls, so the caller searches alone, and reaches the same mapping.
int cart_rank(MPI_Comm parent, int axes, const int* extents, const int* periodic,
              int given) noexcept;
int graph_rank(MPI_Comm parent, int vertices, const int* index, const int* edges,
               int given) noexcept;

}  // namespace georank::shim::topology
