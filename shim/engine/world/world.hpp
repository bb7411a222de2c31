#pragma once

#include <mpi.h>

#include <atomic>

/// The substitute: a communicator with the world's processes in the new order, which stands in for
/// MPI_COMM_WORLD in every call. The program never sees its handle.
namespace georank::shim::world {

/// MPI_COMM_WORLD itself until the world is remapped, and again once it is gone.
inline MPI_Comm substitute = MPI_COMM_WORLD;
inline int fortran_world = 0;
inline int fortran_substitute = 0;

inline bool is_substituted() { return substitute != MPI_COMM_WORLD; }

inline MPI_Comm actual(MPI_Comm comm) { return comm == MPI_COMM_WORLD ? substitute : comm; }
inline int actual_fortran(int comm) { return comm == fortran_world ? fortran_substitute : comm; }

/// Collective over the real world: this process takes `rank` from now on.
void remap(int rank);

/// Where an attribute is to be read. The predefined ones exist only on the real world, and MPI
/// would have copied them to its duplicates.
MPI_Comm holder_of(MPI_Comm comm, int keyval);

/// Errors that belong to no object go to the real world's handler, so it follows the substitute's.
void share_error_handler(MPI_Comm comm, MPI_Errhandler handler);

/// The world's info is read from the real world, since a split has keys that it lacks. So that gets
/// all that is set on the substitute. Collective.
void share_info(MPI_Comm comm, MPI_Info info);

/// The program has made a group of several processes before MPI_Init.
inline std::atomic<bool> has_early_session = false;

/// Exchanges a session's group of all processes for one in the world's new order.
MPI_Group in_world_order(MPI_Group group);

}  // namespace georank::shim::world
