// Besides the outer entries, this is all in which libgeorank.so and the libraries for a single MPI
// differ.

#include "shim/front/hooks.h"

const char georank_only_mpi[] = GEORANK_ONLY_MPI;
