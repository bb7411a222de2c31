// Meets each object after the loader has relocated it, and before any of its code has run.

#include "shim/front/loads.h"

#include <errno.h>

#include "core/base/inspection.h"
#include "shim/front/engine.h"
#include "shim/front/hooks.h"
#include "shim/front/inspection.h"
#include "shim/front/other_mpi.h"
#include "shim/front/patch.h"
#include "shim/front/references.h"
#include "shim/front/sanitizer.h"
#include "shim/front/scopes.h"

static bool has_started;
static bool is_first_shim;
static LoadCounts seen_loads;
/// The last object in the loader's list at that time.
static const struct link_map* seen_last;
static Visit* watcher;

// Without MPI and without outer entries, no reference can concern the shim.
static bool has_references_to_bind(void) {
  return georank_mpi != NULL || georank_other_mpi() != NULL || georank_exports_mpi();
}

static void meet_objects(const Objects* objects, int first) {
  bool is_mpi_library[objects->count];
  // A Fortran library is recognized by its C library, which may follow it in the list.
  for (int pass = 0; pass < 2; ++pass) {
    for (int i = first; i < objects->count; ++i) {
      const Object* object = &objects->items[i];
      if (georank_is_c_library(object) != (pass == 0)) continue;
      is_mpi_library[i] = georank_redirect_library(objects, object);
    }
  }
  if (!has_references_to_bind()) return;
  for (int i = first; i < objects->count; ++i) {
    georank_bind_references(objects, &objects->items[i], is_mpi_library[i]);
  }
}

static bool concerns_shim(const Object* object) {
  return georank_is_c_library(object) || georank_is_fortran_library(object) ||
         (has_references_to_bind() && georank_refers_to_mpi(object));
}

// A program may open thousands of libraries that have nothing to do with MPI. Listing all objects
// for each of them would take quadratic time, so this looks only at the last `count`. It returns
// whether any of them concerns the shim.
static bool glance_at_last(unsigned long long count, bool was_any_removed) {
  if (seen_last == NULL || was_any_removed) seen_last = _r_debug.r_map;
  while (seen_last->l_next != NULL) seen_last = seen_last->l_next;
  Visit* const visit = __atomic_load_n(&watcher, __ATOMIC_ACQUIRE);
  bool is_of_concern = false;
  for (const struct link_map* map = seen_last; map != NULL && count > 0;
       map = map->l_prev, --count) {
    const Object object = georank_glance_at(map);
    if (visit != NULL) georank_visit_references(&object, visit);
    is_of_concern = is_of_concern || concerns_shim(&object);
  }
  return is_of_concern;
}

static void meet_new_objects(void) {
  const LoadCounts before = seen_loads;
  const LoadCounts loads = georank_load_counts();
  const unsigned long long added = loads.added - before.added;
  if (added == 0) return;
  seen_loads = loads;
  if (!glance_at_last(added, loads.removed != before.removed)) return;
  const Objects objects = georank_list_objects();
  // New objects are last. Some of those that were added may be gone, and meeting one twice is safe.
  const unsigned long long opened = objects.count - georank_startup.count;
  if (objects.count > 0) {
    meet_objects(&objects, objects.count - (int)(added < opened ? added : opened));
  } else {
    georank_report_bypass("there is no memory to look at a library that was loaded");
  }
  georank_free_objects(objects);
}

// The start-up code that the C library links into every shared object calls this function, if
// anything defines it, ahead of the object's constructors. The loader holds its lock meanwhile.
// Wrapping dlopen in its place would change where the caller's libraries are searched for.
static void on_initialization(void) {
  const int saved_errno = errno;
  if (georank_start() && !georank_is_in_startup(__builtin_return_address(0))) meet_new_objects();
  errno = saved_errno;
}
GEORANK_EXPORTED void __gmon_start__(void) __attribute__((alias("on_initialization")));

// A program that is built for gprof defines the same function, and reaches its own without a
// lookup.
static void take_over_from_gprof(void) {
  const Object* program = &georank_startup.items[0];
  ElfW(Sym)* symbol = georank_symbol_in(program, "__gmon_start__");
  if (symbol == NULL) return;
  Patch patch = {.object = program};
  georank_patch_word(&patch, &symbol->st_value, (uintptr_t)on_initialization - program->base);
  georank_report_refusal(program, georank_end_patch(&patch));
}

unsigned long long georank_met_loads(void) { return seen_loads.added; }

// Never matches, so that the search goes through all objects.
static bool show_to_watcher(const Object* object, const void* unused) {
  (void)unused;
  georank_visit_references(object, watcher);
  return false;
}

void georank_watch_references(Visit* visit) {
  const bool is_new = __atomic_exchange_n(&watcher, visit, __ATOMIC_ACQ_REL) == NULL;
  Object unused;
  if (is_new || georank_load_counts().added != georank_met_loads()) {
    georank_find_object(show_to_watcher, NULL, &unused);
  }
}

bool georank_start(void) {
  if (has_started) return is_first_shim;
  has_started = true;
  seen_loads = georank_load_counts();
  const Objects objects = georank_list_objects();
  is_first_shim = georank_remember_startup(objects);
  if (is_first_shim) {
    take_over_from_gprof();
    meet_objects(&objects, 0);
    georank_answer_inspection(GEORANK_INSPECT_AT_START);
  }
  return is_first_shim;
}

__attribute__((constructor)) static void start_at_the_latest(void) {
  georank_start();
  const char* name = georank_take_name_back();
  if (name != NULL && georank_self != NULL) ((Object*)georank_self)->path = name;
}

__attribute__((destructor)) static void end(void) {
  if (is_first_shim) georank_answer_inspection(GEORANK_INSPECT_AT_EXIT);
}
