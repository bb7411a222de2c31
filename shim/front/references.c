#include "shim/front/references.h"

#include <string.h>
#include <strings.h>

#include "shim/front/engine.h"
#include "shim/front/hooks.h"
#include "shim/front/other_mpi.h"
#include "shim/front/patch.h"
#include "shim/front/scopes.h"

typedef struct {
  const char* name;
  void** slot;
  /// A call that the loader will bind when it is first made.
  bool is_unbound;
  /// An address that the object expects to be null where nothing defines the name.
  bool is_optional;
} Reference;

static size_t reference_count(const Object* object) {
  return object->addresses.count + object->calls.count;
}

static const ElfW(Rela) * relocation_at(const Object* object, size_t index) {
  const size_t addresses = object->addresses.count;
  return index < addresses ? &object->addresses.first[index]
                           : &object->calls.first[index - addresses];
}

// Empty unless the relocation is for a symbol's very address.
static const char* name_at(const Object* object, size_t index) {
  const ElfW(Rela)* relocation = relocation_at(object, index);
  const size_t symbol = ELF64_R_SYM(relocation->r_info);
  return symbol != 0 && relocation->r_addend == 0
             ? object->strings + object->symbols[symbol].st_name
             : "";
}

static bool is_weak_import(const ElfW(Sym) * symbol) {
  return symbol->st_shndx == SHN_UNDEF && ELF64_ST_BIND(symbol->st_info) == STB_WEAK;
}

static Reference reference_at(const Object* object, size_t index) {
  const ElfW(Rela)* relocation = relocation_at(object, index);
  void** slot = (void**)(object->base + relocation->r_offset);
  const bool is_call = index >= object->addresses.count;
  return (Reference){name_at(object, index), slot, is_call && georank_holds(object, *slot),
                     !is_call && is_weak_import(&object->symbols[ELF64_R_SYM(relocation->r_info)])};
}

static void* original_of(Spelling spelling) {
  const Hook* hook = &georank_hooks[spelling.hook];
  return spelling.is_profiling ? hook->profiling_original : hook->original;
}

// Open MPI's components, ROMIO among them, and its SHMEM library.
static bool is_mpi_plugin(const Object* object) {
  const char* const starts[] = {"mca_", "libmca_", "liboshmem."};
  for (size_t i = 0; i < sizeof starts / sizeof *starts; ++i) {
    if (strncmp(georank_file_name_of(object), starts[i], strlen(starts[i])) == 0) return true;
  }
  return false;
}

// A tool that defines profiling names too keeps the calls that it would get without the shim.
static void bind_straight_to_mpi(Patch* patch, Reference reference, Spelling spelling) {
  void* original = original_of(spelling);
  if (original == NULL || *reference.slot == original) return;
  const void* global = georank_global_definition(reference.name);
  if (global == NULL || global == georank_inner_entry(spelling.hook)) {
    georank_patch_word(patch, reference.slot, (uintptr_t)original);
  }
}

// The outer entry is first in the global scope, and so displaces the serial stubs of a plugin.
static void bind_to_local_definition(Patch* patch, const Objects* objects, Reference reference) {
  const void* outer = georank_address_in(georank_self, reference.name);
  if (outer == NULL || (!reference.is_unbound && *reference.slot != outer)) return;
  const Object* definer = georank_local_definer(objects, patch->object, reference.name);
  void* definition = definer != NULL ? georank_address_in(definer, reference.name) : NULL;
  if (definition == NULL || georank_holds(georank_self, definition)) return;
  if (georank_global_definition(reference.name) == NULL) {
    georank_patch_word(patch, reference.slot, (uintptr_t)definition);
  }
}

// An outer entry asks the loader at its first call, which a thread of the object's constructor
// could not do.
static void bind_past_outer_entry(Patch* patch, Reference reference, Spelling spelling) {
  const void* outer = georank_address_in(georank_self, reference.name);
  if (outer == NULL || (!reference.is_unbound && *reference.slot != outer)) return;
  const void* inner = georank_inner_entry(spelling.hook);
  const void* global = georank_global_definition(reference.name);
  if (global == NULL || global == inner)
    georank_patch_word(patch, reference.slot, (uintptr_t)inner);
}

// The outer entry would make a program that can do without MPI believe that it is there.
static void unbind_if_undefined(Patch* patch, const Objects* objects, Reference reference) {
  if (*reference.slot != NULL &&
      *reference.slot == georank_address_in(georank_self, reference.name) &&
      georank_global_definition(reference.name) == NULL &&
      georank_local_definer(objects, patch->object, reference.name) == NULL) {
    georank_patch_word(patch, reference.slot, 0);
  }
}

// Asking for the local scope is slow, and nearly always only MPI defines its names.
static bool has_other_definer(const Objects* objects, const char* name) {
  for (int i = georank_startup.count; i < objects->count; ++i) {
    const void* definition = georank_address_in(&objects->items[i], name);
    if (definition != NULL && !georank_holds(georank_self, definition)) return true;
  }
  return false;
}

bool georank_refers_to_mpi(const Object* object) {
  for (size_t i = 0; i < reference_count(object); ++i) {
    if (georank_spelling_of(name_at(object, i)).hook >= 0) return true;
  }
  return false;
}

static bool is_mpis_name(const char* name) {
  return strncmp(name, "PMPI_", 5) == 0 || strncmp(name, "MPI_", 4) == 0 ||
         strncasecmp(name, "ompi_", 5) == 0;
}

// The loader has bound what is in the global scope, where the program may have its own copy of a
// variable. A function must be that of the chosen library, even if some stub comes first.
static void* definition_for_engine(const Objects* objects, Reference reference) {
  const Spelling spelling = georank_spelling_of(reference.name);
  if (spelling.hook >= 0) return original_of(spelling);
  void* own = georank_address_in(&georank_c_library, reference.name);
  if (spelling.is_profiling && own != NULL) return own;
  if (*reference.slot != NULL || own != NULL)
    return *reference.slot != NULL ? *reference.slot : own;
  for (const Object* library = objects->items; library < objects->items + objects->count;
       ++library) {
    if (library->dynamic != georank_c_library.dynamic) continue;
    const Object* definer = georank_local_definer(objects, library, reference.name);
    return definer != NULL ? georank_address_in(definer, reference.name) : NULL;
  }
  return NULL;
}

// An engine is linked to no MPI, so that it can serve any of its family. Its references are weak.
static void bind_engine(const Objects* objects, const Object* engine) {
  Patch patch = {.object = engine};
  const char* lack = NULL;
  for (size_t i = 0; i < reference_count(engine); ++i) {
    if (!is_mpis_name(name_at(engine, i))) continue;
    const Reference reference = reference_at(engine, i);
    georank_patch_word(&patch, reference.slot,
                       (uintptr_t)definition_for_engine(objects, reference));
    if (*reference.slot == NULL) lack = reference.name;
  }
  georank_report_refusal(engine, georank_end_patch(&patch));
  if (lack != NULL) georank_report_lack(lack);
}

void georank_bind_references(const Objects* objects, const Object* object, bool is_mpi_library) {
  if (georank_symbol_in(object, "georank_engine") != NULL) {
    bind_engine(objects, object);
    return;
  }
  const bool is_part_of_mpi = is_mpi_library || is_mpi_plugin(object);
  const bool was_opened = object - objects->items >= georank_startup.count;
  Patch patch = {.object = object};
  for (size_t i = 0; i < reference_count(object); ++i) {
    const Spelling spelling = georank_spelling_of(name_at(object, i));
    if (spelling.hook < 0) continue;
    const Reference reference = reference_at(object, i);
    void* original = original_of(spelling);
    const void* notice = georank_notice_in_place_of(*reference.slot);
    const bool is_unknown = georank_hooks[spelling.hook].unknown_name != NULL;
    if (is_part_of_mpi && (spelling.is_profiling || is_unknown)) {
      bind_straight_to_mpi(&patch, reference, spelling);
    } else if (original != NULL && *reference.slot == original) {
      georank_patch_word(&patch, reference.slot, (uintptr_t)georank_inner_entry(spelling.hook));
    } else if (notice != NULL) {
      georank_patch_word(&patch, reference.slot, (uintptr_t)notice);
    } else if (was_opened && has_other_definer(objects, reference.name)) {
      bind_to_local_definition(&patch, objects, reference);
    } else if (was_opened && original != NULL) {
      bind_past_outer_entry(&patch, reference, spelling);
    }
    if (reference.is_optional) unbind_if_undefined(&patch, objects, reference);
    if (is_unknown && !is_part_of_mpi) {
      georank_report_obstacle("%s uses " GEORANK_UNKNOWN_FUNCTION, georank_name_of(object),
                              reference.name);
    }
  }
  const int refusal = georank_end_patch(&patch);
  if (georank_mpi != NULL) georank_report_refusal(object, refusal);
}

void georank_release_profiling_calls(void) {
  const Object* program = &georank_startup.items[0];
  Patch patch = {.object = program};
  for (size_t i = 0; i < reference_count(program); ++i) {
    const Spelling spelling = georank_spelling_of(name_at(program, i));
    if (spelling.hook < 0 || !spelling.is_profiling) continue;
    const Reference reference = reference_at(program, i);
    if (reference.is_unbound || *reference.slot == georank_inner_entry(spelling.hook)) {
      bind_straight_to_mpi(&patch, reference, spelling);
    }
  }
  georank_end_patch(&patch);
}

static void* bound_address(const Object* object, const char* name) {
  for (size_t i = 0; i < object->addresses.count; ++i) {
    if (strcmp(name_at(object, i), name) == 0) return *reference_at(object, i).slot;
  }
  return NULL;
}

static bool is_fortran_library_using(const Object* object, const void* name) {
  return georank_is_fortran_library(object) && bound_address(object, name) != NULL;
}

void* georank_fortran_variable(const char* name) {
  Object library;
  return georank_find_object(is_fortran_library_using, name, &library)
             ? bound_address(&library, name)
             : georank_any_definition(name);
}

static void visit_symbol(Visit* visit, const Object* object, size_t index) {
  const ElfW(Sym)* symbol = &object->symbols[index];
  if (symbol->st_name != 0 && symbol->st_shndx == SHN_UNDEF && !is_weak_import(symbol)) {
    visit(georank_file_name_of(object), object->strings + symbol->st_name);
  }
}

void georank_visit_references(const Object* object, Visit* visit) {
  visit(georank_file_name_of(object), NULL);
  if (object->symbols == NULL) return;
  // A library's imports are the few symbols before the first that its GNU hash table holds. In a
  // program, the table also holds the imports whose addresses it takes.
  if (object->gnu_hash != NULL && object->soname[0] != '\0') {
    for (size_t i = 1; i < object->gnu_hash[1]; ++i) visit_symbol(visit, object, i);
    return;
  }
  for (size_t i = 0; i < reference_count(object); ++i) {
    visit_symbol(visit, object, ELF64_R_SYM(relocation_at(object, i)->r_info));
  }
}
