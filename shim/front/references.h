#pragma once

// The words in which the loader keeps the addresses of the MPI functions that an object uses.

#include "shim/front/objects.h"

/// False if georank_bind_references would find nothing to do.
bool georank_refers_to_mpi(const Object* object);

/// Corrects the references of an object that the loader has relocated and that has not run yet.
/// Those of the program and its libraries lead through the shim, and those between MPI's own parts
/// do not. Those that mean some other library's function of the same name lead there.
void georank_bind_references(const Objects* objects, const Object* object, bool is_mpi_library);

/// From now on the program's own PMPI_ calls go straight to MPI, as it asked.
void georank_release_profiling_calls(void);

/// The address at which MPI's Fortran library has the variable `name`, or NULL. Every object that
/// uses a common block has a copy, and which one counts depends on how the library was loaded.
void* georank_fortran_variable(const char* name);

typedef void Visit(const char* file, const char* symbol);

/// Visits the object's file name with a null symbol, and then with each symbol that it needs.
void georank_visit_references(const Object* object, Visit* visit);
