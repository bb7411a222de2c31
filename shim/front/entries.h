#pragma once

// The front's functions and tables, which scripts/wrappers/front.py generates.
//
// A hook leads one MPI function through the shim, and has up to two entries. The outer one
// is exported under the function's name, and leads to the definition that the program would get
// without the shim. The inner one takes the place of the MPI library's own definition, and leads to
// the engine's wrapper. Spare hooks, for functions that the shim does not know, have only that.

#include <stdint.h>

/// Every argument of a wrapped function is an integer or a pointer, and so takes one word. Passing
/// whole words keeps any MPI's handles intact, even those of an MPI that this shim is not for.
typedef uintptr_t Word;

typedef struct {
  /// As in libgeorank-NAME.so.
  const char* name;
  const char* soname;
  /// Of the symbols that the front and this MPI's engine were generated from.
  uint32_t checksum;
} Mpi;

extern const Mpi georank_mpis[];
extern const int georank_mpi_count;

/// A function that some MPI exported when the shim was built. The text is held in place, since
/// pointers would have to be relocated in every process that has the preload.
typedef struct {
  char text[61];
  /// Bit i is set if georank_mpis[i] exported it.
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
  /// Set if the MPI did not have this function when the shim was built. It is the plain name.
  const char* unknown_name;
} Hook;

/// The spare hooks are numbered after the others.
extern Hook georank_hooks[];
extern const int georank_hook_count;
extern const int georank_spare_count;
extern const int16_t georank_name_of_hook[];
extern void (*const georank_inner_entries[])(void);

/// Where each entry jumps to, or NULL before its first call. The outer entries come first.
extern void* georank_targets[];

/// Sets and returns an entry's target.
__attribute__((cold)) void* georank_bind(int entry);

/// The entry that this thread is binding. No argument register is free to carry it.
extern __thread int georank_unbound_entry __attribute__((tls_model("initial-exec")));

// A function of another library may have an MPI function's name and any signature. So entries
// declare all the arguments that come in registers, and end in a jump, which leaves the stack as it
// is. `parameters` and `arguments` are lists in parentheses.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define GEORANK_FIRST_CALL(name, parameters, arguments)                                      \
  __attribute__((noinline)) static Word name parameters {                                    \
    return (__extension__(Word(*) parameters) georank_bind(georank_unbound_entry))arguments; \
  }

#define GEORANK_ENTRY(linkage, name, entry, first_call, parameters, arguments) \
  linkage Word name parameters {                                               \
    void* target = __atomic_load_n(&georank_targets[entry], __ATOMIC_ACQUIRE); \
    if (__builtin_expect(target != 0, 1)) {                                    \
      return (__extension__(Word(*) parameters) target)arguments;              \
    }                                                                          \
    georank_unbound_entry = entry;                                             \
    return first_call arguments;                                               \
  }
// NOLINTEND(bugprone-macro-parentheses)

#define GEORANK_EXPORTED __attribute__((visibility("default")))
