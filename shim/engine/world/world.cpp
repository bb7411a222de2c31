#include "shim/engine/world/world.hpp"

#include "shim/engine/world/implementation.hpp"
#include "shim/engine/world/integer_handles.hpp"

namespace georank::shim::world {
namespace {

/// An attribute that marks the substitute, and is copied to every duplicate of it.
int descendant_key = MPI_KEYVAL_INVALID;

/// Runs if and when MPI deletes the real world's attributes, in MPI_Finalize. Those that the
/// program put on its world are on the substitute, and so get deleted at just the same point.
int free_substitute(MPI_Comm /*comm*/, int /*keyval*/, void* /*value*/, void* /*state*/) {
  MPI_Comm doomed = substitute;
  const int status = PMPI_Comm_free(&doomed);
  substitute = MPI_COMM_WORLD;
  fortran_substitute = fortran_world;
  return status;
}

/// As MPI_COMM_DUP_FN, which not every vendor's library exports.
int copy_mark(MPI_Comm /*comm*/, int /*keyval*/, void* /*state*/, void* value, void* copy,
              int* is_copied) {
  *static_cast<void**>(copy) = value;
  *is_copied = 1;
  return MPI_SUCCESS;
}

bool is_inherited(int keyval) {
  return keyval == MPI_TAG_UB || keyval == MPI_HOST || keyval == MPI_IO ||
         keyval == MPI_WTIME_IS_GLOBAL || keyval == MPI_APPNUM || keyval == MPI_UNIVERSE_SIZE;
}

/// The predefined attributes that MPI does not copy to duplicates.
bool is_only_on_world(int keyval) {
#if defined(OPEN_MPI) && !defined(MPI_ABI)
  // MPI_FT, which the header of version 4 lacks.
  if (keyval == MPI_WIN_MODEL + 1 && implementation::open_mpi_version() >= 5) return true;
#endif
  return keyval == MPI_LASTUSEDCODE;
}

}  // namespace

void remap(int rank) {
  PMPI_Comm_split(MPI_COMM_WORLD, 0, rank, &substitute);
  PMPI_Comm_set_name(substitute, "MPI_COMM_WORLD");
  fortran_world = GEORANK_TO_INTEGER(Comm)(MPI_COMM_WORLD);
  fortran_substitute = GEORANK_TO_INTEGER(Comm)(substitute);

  PMPI_Comm_create_keyval(copy_mark, MPI_COMM_NULL_DELETE_FN, &descendant_key, nullptr);
  PMPI_Comm_set_attr(substitute, descendant_key, nullptr);
  int cleanup_key = MPI_KEYVAL_INVALID;
  PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, free_substitute, &cleanup_key, nullptr);
  PMPI_Comm_set_attr(MPI_COMM_WORLD, cleanup_key, nullptr);
  PMPI_Comm_free_keyval(&cleanup_key);
}

MPI_Comm holder_of(MPI_Comm comm, int keyval) {
  if (!is_substituted() || comm == MPI_COMM_NULL) return comm;
  if (comm == MPI_COMM_WORLD || comm == substitute) {
    return is_inherited(keyval) || is_only_on_world(keyval) ? MPI_COMM_WORLD : substitute;
  }
  void* value = nullptr;
  int is_descendant = 0;
  if (is_inherited(keyval)) PMPI_Comm_get_attr(comm, descendant_key, &value, &is_descendant);
  return is_descendant != 0 ? MPI_COMM_WORLD : comm;
}

void share_error_handler(MPI_Comm comm, MPI_Errhandler handler) {
  if (is_substituted() && actual(comm) == substitute) {
    PMPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
  }
}

void share_info(MPI_Comm comm, MPI_Info info) {
  if (is_substituted() && actual(comm) == substitute) PMPI_Comm_set_info(MPI_COMM_WORLD, info);
}

MPI_Group in_world_order(MPI_Group group) {
  int size = 0;
  int is_initialized = 0;
  PMPI_Group_size(group, &size);
  PMPI_Initialized(&is_initialized);
  if (size > 1 && is_initialized == 0) has_early_session = true;
  if (!is_substituted()) return group;
  MPI_Group launched = MPI_GROUP_NULL;
  PMPI_Comm_group(MPI_COMM_WORLD, &launched);
  int relation = MPI_UNEQUAL;
  PMPI_Group_compare(group, launched, &relation);
  PMPI_Group_free(&launched);
  if (relation == MPI_IDENT) {
    PMPI_Group_free(&group);
    PMPI_Comm_group(substitute, &group);
  }
  return group;
}

}  // namespace georank::shim::world
