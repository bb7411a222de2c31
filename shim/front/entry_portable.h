#pragma once

// The entries in C, for processors that have none in assembly. They rely on the compiler to end
// each in a jump.

#include "shim/front/entries.h"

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
