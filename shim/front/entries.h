#pragma once

// The front's functions and tables, which scripts/wrappers/front.py generates.
//
// A hook leads one MPI function through the shim, and has up to two entries. The inner one takes
// the place of the MPI library's own definition, and leads to the engine's wrapper. The libraries
// for one MPI also export an outer one under the function's name, which leads to the definition
// that the program would get without the shim. Spare hooks, for functions that the shim does not
// know, have none.

#include <stdint.h>

/// Every argument of a wrapped function is an integer or a pointer, and so takes one word. Passing
/// whole words keeps any MPI's handles intact, even those of an MPI that this shim is not for.
typedef uintptr_t Word;

typedef struct {
  /// As in libgeorank-NAME.so.
  const char* name;
  /// Of the library that the engine was built with.
  const char* soname;
  /// Of the symbols that the front and this MPI's engine were generated from.
  uint32_t checksum;
} Mpi;

extern const Mpi georank_mpis[];
extern const int georank_mpi_count;

/// A function that some MPI may export. The text is held in place, since
/// pointers would have to be relocated in every process that has the preload.
typedef struct {
  char text[61];
  /// Bit i is set if the engine for georank_mpis[i] knows it.
  uint8_t mpis;
  /// Negative if the function needs no wrapper.
  int16_t hook;
} Name;

/// Sorted by text.
extern const Name georank_names[];
extern const int georank_name_count;

typedef struct {
  /// MPI's own definitions under the plain name and under the profiling name, or NULL.
  void* original;
  void* profiling_original;
  /// Set if the engine does not know this function. It is the plain name.
  const char* unknown_name;
} Hook;

/// The spare hooks are numbered after the others.
extern Hook georank_hooks[];
extern const int georank_hook_count;
extern const int georank_spare_count;
extern const int16_t georank_name_of_hook[];

void* georank_inner_entry(int hook);

/// Where each entry jumps to, or NULL before its first call. The outer entries come first.
extern void* georank_targets[];

/// Sets and returns an entry's target.
__attribute__((cold, used)) void* georank_bind(int entry);

#define GEORANK_EXPORTED __attribute__((visibility("default")))
