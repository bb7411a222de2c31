#pragma once

#include "shim/front/objects.h"

/// A series of writes to one object's symbol table or to its bound references. Read-only pages
/// without code are made writable when first needed, and stay so until the series ends.
typedef struct {
  const Object* object;
  uintptr_t open_begin;
  uintptr_t open_end;
  bool has_memory_file;
  int memory_file;
  /// The errno with which the system refused a write, or 0.
  int refusal;
} Patch;

void georank_patch_word(Patch* patch, void* place, uintptr_t value);

/// Returns 0, or the errno with which some write was refused.
int georank_end_patch(Patch* patch);
