#pragma once

#include <mpi.h>

#include "shim/engine/world/integer_handles.hpp"

/// Fortran's arguments as C sees them. Every binding passes addresses, and an mpi_f08 handle is a
/// type around the same integer.
namespace georank::shim::fortran {

inline int integer(const void* argument) { return *static_cast<const int*>(argument); }

/// MPI_IN_PLACE for Fortran's sentinel, and else the address itself. Some bindings pass a
/// descriptor, whose first word is the address.
const void* buffer(const void* argument, bool is_descriptor);

inline MPI_Comm to_comm(int handle) { return GEORANK_TO_HANDLE(Comm)(handle); }
inline MPI_Datatype to_datatype(int handle) { return GEORANK_TO_HANDLE(Type)(handle); }
inline MPI_Errhandler to_errhandler(int handle) { return GEORANK_TO_HANDLE(Errhandler)(handle); }
inline MPI_Group to_group(int handle) { return GEORANK_TO_HANDLE(Group)(handle); }
inline MPI_Info to_info(int handle) { return GEORANK_TO_HANDLE(Info)(handle); }
inline MPI_Op to_op(int handle) { return GEORANK_TO_HANDLE(Op)(handle); }
inline MPI_Request to_request(int handle) { return GEORANK_TO_HANDLE(Request)(handle); }
inline MPI_Win to_win(int handle) { return GEORANK_TO_HANDLE(Win)(handle); }

/// An array of handles, each converted when it is read.
template <class Handle>
class Handles {
 public:
  Handles(const void* argument, Handle (*convert)(int))
      : handles_(static_cast<const int*>(argument)), convert_(convert) {}

  Handle operator[](int index) const { return convert_(handles_[index]); }

 private:
  const int* handles_;
  Handle (*convert_)(int);
};

}  // namespace georank::shim::fortran
