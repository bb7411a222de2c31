#pragma once

// MPI's conversions between handles and Fortran's integers, by the kind of handle.

#include <mpi.h>

#if defined(MPI_ABI)
#define GEORANK_TO_HANDLE(kind) PMPI_##kind##_fromint
#define GEORANK_TO_INTEGER(kind) PMPI_##kind##_toint
#elif defined(OPEN_MPI)
#define GEORANK_TO_HANDLE(kind) PMPI_##kind##_f2c
#define GEORANK_TO_INTEGER(kind) PMPI_##kind##_c2f
#else
// MPICH's handles are those integers, and only some of its releases have such functions.
#define GEORANK_TO_HANDLE(kind) static_cast<int>
#define GEORANK_TO_INTEGER(kind) static_cast<int>
#endif
