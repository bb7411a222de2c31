#pragma once

#include <mpi.h>

#include <type_traits>

/// Fortran's arguments as C sees them. Every binding passes addresses, and an mpi_f08 handle is a
/// type around the same integer.
namespace georank::shim::fortran {

static_assert(std::is_same_v<MPI_Fint, int>, "Fortran's default integer must be C's int");

inline MPI_Fint integer(const void* argument) { return *static_cast<const MPI_Fint*>(argument); }

/// MPI_IN_PLACE for Fortran's sentinel, and else the address itself.
const void* buffer(const void* argument);

// Some MPIs have these conversions only as macros.
inline MPI_Comm to_comm(MPI_Fint handle) { return PMPI_Comm_f2c(handle); }
inline MPI_Datatype to_datatype(MPI_Fint handle) { return PMPI_Type_f2c(handle); }
inline MPI_Errhandler to_errhandler(MPI_Fint handle) { return PMPI_Errhandler_f2c(handle); }
inline MPI_Group to_group(MPI_Fint handle) { return PMPI_Group_f2c(handle); }
inline MPI_Info to_info(MPI_Fint handle) { return PMPI_Info_f2c(handle); }
inline MPI_Op to_op(MPI_Fint handle) { return PMPI_Op_f2c(handle); }
inline MPI_Request to_request(MPI_Fint handle) { return PMPI_Request_f2c(handle); }
inline MPI_Win to_win(MPI_Fint handle) { return PMPI_Win_f2c(handle); }

/// An array of handles, each converted when it is read.
template <class Handle>
class Handles {
 public:
  Handles(const void* argument, Handle (*convert)(MPI_Fint))
      : handles_(static_cast<const MPI_Fint*>(argument)), convert_(convert) {}

  Handle operator[](int index) const { return convert_(handles_[index]); }

 private:
  const MPI_Fint* handles_;
  Handle (*convert_)(MPI_Fint);
};

}  // namespace georank::shim::fortran
