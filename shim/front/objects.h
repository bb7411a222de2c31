#pragma once

// The loaded ELF objects, read in place. Nothing here opens a library or uses the heap, so it is
// safe while the loader is at work and before any constructor has run.

#include <link.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  const ElfW(Rela) * first;
  size_t count;
} Relocations;

typedef struct {
  /// Empty for the program itself.
  const char* path;
  /// Empty if the object has none.
  const char* soname;
  uintptr_t base;
  const ElfW(Phdr) * segments;
  int segment_count;
  const ElfW(Dyn) * dynamic;
  ElfW(Sym) * symbols;
  const char* strings;
  const uint32_t* gnu_hash;
  const Elf_Symndx* sysv_hash;
  /// The references to symbols: addresses that are taken, and calls, which may be bound lazily.
  Relocations addresses;
  Relocations calls;
} Object;

/// Objects in the order in which they were loaded. The program is first.
typedef struct {
  Object* items;
  int count;
  size_t bytes;
} Objects;

/// How many objects the loader has ever added to this process, and removed from it.
typedef struct {
  unsigned long long added;
  unsigned long long removed;
} LoadCounts;
LoadCounts georank_load_counts(void);

/// An object without its segments, which takes no search. It serves for looking at symbols.
Object georank_glance_at(const struct link_map* map);

/// The list is empty if there is no memory for it. An item is valid while its object stays loaded.
Objects georank_list_objects(void);
void georank_free_objects(Objects objects);

/// Sets `found` to the first object that `matches`. This is safe while other threads unload.
bool georank_find_object(bool (*matches)(const Object*, const void*), const void* argument,
                         Object* found);

/// The segment of `type` that holds `address`, or NULL.
const ElfW(Phdr) * georank_segment_at(const Object* object, unsigned type, const void* address);

static inline bool georank_holds(const Object* object, const void* address) {
  return georank_segment_at(object, PT_LOAD, address) != NULL;
}

/// The object's path, or for the program the name that it was started by.
const char* georank_name_of(const Object* object);
/// The last part of the object's path.
const char* georank_file_name_of(const Object* object);

size_t georank_symbol_count(const Object* object);

/// The object's own definition of `name`, or NULL.
ElfW(Sym) * georank_symbol_in(const Object* object, const char* name);
/// The address of that definition, or NULL.
void* georank_address_in(const Object* object, const char* name);
