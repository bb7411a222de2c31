// Decides, at an entry's first call, where its calls go.

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "shim/front/engine.h"
#include "shim/front/hooks.h"
#include "shim/front/loads.h"
#include "shim/front/scopes.h"

static const char* name_of(int hook) {
  return hook < georank_hook_count ? georank_names[georank_name_of_hook[hook]].text
                                   : georank_hooks[hook].unknown_name;
}

// NULL if the MPI has no such function, or its library has been unloaded. Once the engine is there,
// this must not open a library: a constructor, which holds the loader's lock, may be waiting for
// us.
static void* way_into_mpi(int hook) {
  const Hook* known = &georank_hooks[hook];
  void* original = known->original != NULL ? known->original : known->profiling_original;
  Object library;
  if (original == NULL || !georank_object_at(original, &library)) return NULL;
  if (known->unknown_name == NULL) return georank_wrapper_for(name_of(hook), original);
  georank_report_bypass("the program calls " GEORANK_UNKNOWN_FUNCTION, known->unknown_name);
  return original;
}

// Another definition, be it a stub or a tool, gets the call as it came. If it passes the call on to
// MPI, by whatever name, that leads to an inner entry.
static void* way_from_outer_entry(int hook) {
  georank_start();
  void* next = georank_next_definition(name_of(hook));
  if (next == NULL || next == georank_inner_entry(hook) || next == georank_hooks[hook].original) {
    next = way_into_mpi(hook);
    if (next != NULL) return next;
    next = georank_any_definition(name_of(hook));
  }
  // The entry keeps its target, so the library that has it must stay.
  return next != NULL && georank_keep_loaded(next) ? next : NULL;
}

void* georank_bind(int entry) {
  const int saved_errno = errno;
  const bool is_outer = entry < georank_hook_count;
  const int hook = is_outer ? entry : entry - georank_hook_count;
  void* target = is_outer ? way_from_outer_entry(hook) : way_into_mpi(hook);
  if (target == NULL) {
    fprintf(stderr, "georank: error: the program calls %s, but no MPI library is loaded\n",
            name_of(hook));
    _exit(127);
  }
  __atomic_store_n(&georank_targets[entry], target, __ATOMIC_RELEASE);
  errno = saved_errno;
  return target;
}
