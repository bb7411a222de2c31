#include "shim/front/other_mpi.h"

#include "shim/front/hooks.h"
#include "shim/front/patch.h"
#include "shim/front/stand_aside.h"

typedef Word Start(Word, Word, Word, Word);

static Object watched;
static void* originals[2];

static Word start(int which, Word a, Word b, Word c, Word d) {
  if (georank_mpi == NULL) georank_explain_other_mpi(&watched);
  return (__extension__(Start*) originals[which])(a, b, c, d);
}

static Word init(Word a, Word b, Word c, Word d) { return start(0, a, b, c, d); }
static Word init_thread(Word a, Word b, Word c, Word d) { return start(1, a, b, c, d); }

const Object* georank_other_mpi(void) { return originals[0] != NULL ? &watched : NULL; }

void* georank_notice_in_place_of(const void* address) {
  if (address == NULL) return NULL;
  if (address == originals[0]) return __extension__(void*) init;
  return address == originals[1] ? __extension__(void*) init_thread : NULL;
}

// Only the first such library is watched, for as long as it stays loaded.
static bool is_still_watching(const Objects* objects) {
  for (int i = 0; i < objects->count; ++i) {
    if (georank_address_in(&objects->items[i], "PMPI_Init") == __extension__(void*) init)
      return true;
  }
  return false;
}

void georank_watch_other_mpi(const Objects* objects, const Object* library) {
  if (is_still_watching(objects)) return;
  const char* const names[] = {"PMPI_Init", "PMPI_Init_thread", "MPI_Init", "MPI_Init_thread"};
  watched = *library;
  for (int i = 0; i < 2; ++i) originals[i] = georank_address_in(library, names[i]);
  Patch patch = {.object = library};
  for (int i = 0; i < 4; ++i) {
    const void* notice = georank_notice_in_place_of(georank_address_in(library, names[i]));
    if (notice == NULL) continue;
    georank_patch_word(&patch, &georank_symbol_in(library, names[i])->st_value,
                       (uintptr_t)notice - library->base);
  }
  if (georank_end_patch(&patch) != 0) georank_explain_other_mpi(library);
}
