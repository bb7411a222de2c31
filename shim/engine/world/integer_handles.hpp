#pragma once

// The names of MPI's conversions between handles and Fortran's integers, by the kind of handle.

#include <mpi.h>

#include <type_traits>

#ifdef MPI_ABI
#define GEORANK_TO_HANDLE(kind) PMPI_##kind##_fromint
#define GEORANK_TO_INTEGER(kind) PMPI_##kind##_toint
#else
static_assert(std::is_same_v<MPI_Fint, int>, "Fortran's default integer must be C's int");
#define GEORANK_TO_HANDLE(kind) PMPI_##kind##_f2c
#define GEORANK_TO_INTEGER(kind) PMPI_##kind##_c2f
#endif
