#pragma once

#include <stdint.h>

// Every argument of a wrapped function is an integer or a pointer, and so takes one word. Passing
// whole words keeps any MPI's handles intact, even those of an MPI that this shim is not for.
typedef uintptr_t Word;

// These three are generated.
extern const int georank_entry_count;
extern const char* const georank_symbols[];
extern void* georank_targets[];

// Sets and returns an entry's target: the engine's wrapper, or else the MPI library's own function.
__attribute__((cold)) void* georank_bind(int index);

// The definition of `name` that the program would get without this library, or NULL.
void* georank_next_definition(const char* name);

// The file that holds `address`, or "".
const char* georank_file_of(const void* address);

// The absolute path of this library's folder, however it was named. The caller frees it.
char* georank_own_folder(void);

// The first of our symbols that the program takes from some other file, or NULL.
const char* georank_displaced_symbol(void);

// NOLINTBEGIN(bugprone-macro-parentheses): the lists bring their own
#define GEORANK_ENTRY(index, name, parameters, arguments)                      \
  __attribute__((visibility("default"))) Word name parameters {                \
    void* target = __atomic_load_n(&georank_targets[index], __ATOMIC_ACQUIRE); \
    if (__builtin_expect(target == 0, 0)) target = georank_bind(index);        \
    return (__extension__(Word(*) parameters) target)arguments;                \
  }
// NOLINTEND(bugprone-macro-parentheses)
