#include "shim/front/hooks.h"

#include <stdlib.h>
#include <string.h>

#include "shim/front/engine.h"
#include "shim/front/families.h"
#include "shim/front/other_mpi.h"
#include "shim/front/patch.h"
#include "shim/front/scopes.h"

const Mpi* georank_mpi;
Object georank_c_library;
static int used_spares;
static int unknown_count;

static bool starts_with(const char* text, const char* start) {
  return strncmp(text, start, strlen(start)) == 0;
}

// Writes the plain name for a symbol that is spelt like an MPI function in some language.
static bool read_spelling(const char* symbol, Name* plain, bool* is_profiling) {
  *is_profiling = symbol[0] == 'P' || symbol[0] == 'p';
  const char* rest = symbol + *is_profiling;
  if ((rest[0] != 'M' && rest[0] != 'm') || strlen(rest) >= sizeof plain->text) return false;
  // MPICH's mpi_f08 has a profiling prefix of its own.
  if (starts_with(symbol, "pmpir_")) {
    stpcpy(stpcpy(plain->text, "mpi"), symbol + strlen("pmpir"));
    return true;
  }
  stpcpy(plain->text, rest);
  return starts_with(rest, "MPI_") || starts_with(rest, "mpi_") || starts_with(rest, "MPIX_") ||
         starts_with(rest, "mpix_");
}

static int compare_names(const void* a, const void* b) {
  return strcmp(((const Name*)a)->text, ((const Name*)b)->text);
}

static const Name* find_name(const Name* plain) {
  return bsearch(plain, georank_names, georank_name_count, sizeof(Name), compare_names);
}

static int hook_of(const Name* plain) {
  const Name* known = find_name(plain);
  if (known != NULL && known->hook >= 0) return known->hook;
  for (int hook = georank_hook_count; hook < georank_hook_count + used_spares; ++hook) {
    if (strcmp(georank_hooks[hook].unknown_name, plain->text) == 0) return hook;
  }
  return -1;
}

Spelling georank_spelling_of(const char* symbol) {
  Name plain;
  Spelling spelling = {-1, false};
  if (read_spelling(symbol, &plain, &spelling.is_profiling)) spelling.hook = hook_of(&plain);
  return spelling;
}

bool georank_is_c_library(const Object* object) {
  return georank_symbol_in(object, "PMPI_Comm_spawn_multiple") != NULL;
}

bool georank_is_fortran_library(const Object* object) {
  const char* const marks[] = {"pmpi_comm_spawn_multiple_",     "pmpi_comm_spawn_multiple__",
                               "pmpi_comm_spawn_multiple",      "PMPI_COMM_SPAWN_MULTIPLE",
                               "pmpi_comm_spawn_multiple_f08_", "pmpir_comm_spawn_multiple_f08_"};
  for (size_t i = 0; i < sizeof marks / sizeof *marks; ++i) {
    if (georank_symbol_in(object, marks[i]) != NULL) return true;
  }
  return false;
}

// A second copy that is opened by its path has the same soname, but is an MPI of its own.
static bool is_chosen_library(const Object* object) {
  return georank_mpi != NULL && object->base == georank_c_library.base &&
         object->dynamic == georank_c_library.dynamic && georank_is_c_library(object);
}

static bool has_chosen_library(const Objects* objects) {
  for (int i = 0; i < objects->count; ++i) {
    if (is_chosen_library(&objects->items[i])) return true;
  }
  return false;
}

// With the shims of several MPIs preloaded, the first serves them all.
static bool is_served(const Mpi* mpi) {
  int shims = 0;
  for (int i = 0; i < georank_startup.count; ++i) {
    shims += georank_is_shim(&georank_startup.items[i]);
  }
  return georank_only_mpi[0] == '\0' || strcmp(georank_only_mpi, mpi->name) == 0 || shims > 1;
}

// The first MPI to be loaded is the process's, for as long as it stays loaded.
static void choose_mpi(const Objects* objects, const Object* library) {
  if (has_chosen_library(objects)) return;
  for (const Mpi* mpi = georank_mpis; mpi < georank_mpis + georank_mpi_count; ++mpi) {
    if (!is_served(mpi) || !georank_fits(mpi, library)) continue;
    if (georank_mpi != NULL) {
      memset(georank_hooks, 0, (georank_hook_count + georank_spare_count) * sizeof(Hook));
    }
    used_spares = unknown_count = 0;
    georank_mpi = mpi;
    georank_c_library = *library;
  }
}

static bool belongs_to_mpi(const Objects* objects, const Object* object) {
  const bool is_c = georank_is_c_library(object);
  if (is_c) choose_mpi(objects, object);
  if (is_c && georank_mpi == NULL) georank_watch_other_mpi(objects, object);
  if (georank_mpi == NULL || (!is_c && !georank_is_fortran_library(object))) return false;
  const Object* c_library =
      is_c ? object : georank_local_definer(objects, object, "PMPI_Comm_spawn_multiple");
  return c_library == NULL || is_chosen_library(c_library);
}

// Fortran compilers give the procedures of MPI's modules names such as mpi_f08_types_mp_commeq_,
// and each has its own set of MPI_Sizeof. None of those communicates.
static bool is_compilers_own(const char* name) {
  return strstr(name, "_mp_") != NULL || strchr(name, '.') != NULL ||
         starts_with(name, "mpi_sizeof_");
}

// Nothing tells whether an unknown function takes a communicator, so its calls must be seen.
static int hook_for_unknown(const Object* library, const Name* plain) {
  int hook = hook_of(plain);
  if (hook >= 0 && georank_hooks[hook].unknown_name != NULL) return hook;
  if (++unknown_count == georank_spare_count + 1) {
    georank_report_bypass(
        "%s has many functions that this georank does not know, such as %s; take a newer one, "
        "or build it with that MPI",
        georank_name_of(library), plain->text);
  }
  if (unknown_count > georank_spare_count) return -1;
  char* name = strdup(plain->text);
  if (name == NULL) return -1;
  if (hook < 0) hook = georank_hook_count + used_spares++;
  georank_hooks[hook].unknown_name = name;
  return hook;
}

static void redirect_symbol(Patch* patch, ElfW(Sym) * symbol) {
  const Object* library = patch->object;
  Name plain;
  bool is_profiling = false;
  if (symbol->st_shndx == SHN_UNDEF || ELF64_ST_TYPE(symbol->st_info) != STT_FUNC ||
      !read_spelling(library->strings + symbol->st_name, &plain, &is_profiling)) {
    return;
  }
  const Name* name = find_name(&plain);
  const bool is_known = name != NULL && (name->mpis >> (georank_mpi - georank_mpis) & 1) != 0;
  // A profiling name without a plain one is internal to MPI.
  if (!is_known &&
      (is_compilers_own(plain.text) || georank_symbol_in(library, plain.text) == NULL)) {
    return;
  }
  const int hook = is_known ? name->hook : hook_for_unknown(library, &plain);
  void* address = (void*)(library->base + symbol->st_value);
  if (hook < 0 || address == georank_inner_entry(hook)) return;
  *(is_profiling ? &georank_hooks[hook].profiling_original : &georank_hooks[hook].original) =
      address;
  // The loader adds the base, and the sum wraps around.
  georank_patch_word(patch, &symbol->st_value,
                     (uintptr_t)georank_inner_entry(hook) - library->base);
  // An outer entry that was bound before MPI came may lead to a stub.
  if (hook < georank_hook_count) {
    __atomic_store_n(&georank_targets[hook], NULL, __ATOMIC_RELEASE);
  }
  // An inner one may lead to where the library was before it was closed.
  __atomic_store_n(&georank_targets[georank_hook_count + hook], NULL, __ATOMIC_RELEASE);
}

bool georank_redirect_library(const Objects* objects, const Object* object) {
  if (!belongs_to_mpi(objects, object)) return false;
  Patch patch = {.object = object};
  const size_t count = georank_symbol_count(object);
  for (size_t i = 0; i < count; ++i) redirect_symbol(&patch, &object->symbols[i]);
  const int refusal = georank_end_patch(&patch);
  // Without outer entries, no call would then reach the engine, to have it speak.
  if (refusal != 0 && !georank_exports_mpi() && is_chosen_library(object)) {
    georank_do_without_engine(object, refusal);
  }
  georank_report_refusal(object, refusal);
  return true;
}
