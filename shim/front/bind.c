// Decides, at a program's first MPI call, whether its calls go to the engine or straight to MPI.

#include <dlfcn.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "shim/front/front.h"

static void* (*wrapper_for)(int index, void* next);

// MPI has not started, so only the launcher's variables can keep this to one message.
static int is_first_process(void) {
  const char* const names[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID"};
  for (size_t i = 0; i < sizeof names / sizeof *names; ++i) {
    const char* rank = getenv(names[i]);
    if (rank != NULL) return strcmp(rank, "0") == 0;
  }
  return 1;
}

static int variable_is(const char* name, const char* const* words) {
  const char* value = getenv(name);
  for (; value != NULL && *words != NULL; ++words) {
    if (strcasecmp(value, *words) == 0) return 1;
  }
  return 0;
}

__attribute__((format(printf, 1, 2))) static void stand_aside(const char* format, ...) {
  const int is_strict =
      variable_is("GEORANK_STRICT", (const char* const[]){"on", "1", "true", "yes", NULL});
  const int is_quiet = variable_is("GEORANK_LOG_LEVEL",
                                   (const char* const[]){"err", "error", "critical", "off", NULL});
  char* cause = NULL;
  va_list arguments;
  va_start(arguments, format);
  const int has_cause = vasprintf(&cause, format, arguments) >= 0;
  va_end(arguments);
  if (has_cause && is_first_process() && (is_strict || !is_quiet)) {
    fprintf(stderr, "georank: %s: %s%s\n", is_strict ? "error" : "warning", cause,
            is_strict ? "" : "; the job runs in the launcher's order");
  }
  if (has_cause) free(cause);
  if (!is_strict) return;
  // The launcher ends everyone at the first exit, so the others let the message out first.
  if (!is_first_process()) sleep(2);
  _exit(1);
}

static int uses_our_mpi(void* init) {
  void* library = dlopen(GEORANK_MPI_SONAME, RTLD_LAZY | RTLD_NOLOAD);
  return library != NULL && dlsym(library, "PMPI_Init") == init;
}

static void explain_other_mpi(void* init, const char* folder) {
  void* library = dlopen(georank_file_of(init), RTLD_LAZY | RTLD_NOLOAD);
  const int is_open_mpi = library != NULL && dlsym(library, "ompi_mpi_comm_world") != NULL;
  const int is_mpich = library != NULL && !is_open_mpi && dlsym(library, "MPIR_Dup_fn") != NULL;
  const int is_for_open_mpi = strcmp(GEORANK_MPI, "openmpi") == 0;
  const char* ours = is_for_open_mpi ? "Open MPI" : "MPICH";
  if (is_for_open_mpi ? is_mpich : is_open_mpi) {
    stand_aside("this shim is for %s, but the program uses %s; preload %s/libgeorank-%s.so instead",
                ours, is_mpich ? "MPICH" : "Open MPI", folder, is_mpich ? "mpich" : "openmpi");
  } else {
    stand_aside("this shim is for %s (%s), but the program uses %s; build georank with that MPI",
                ours, GEORANK_MPI_SONAME, georank_file_of(init));
  }
}

static int has_entry(const char* name) {
  for (int i = 0; i < georank_entry_count; ++i) {
    if (strcmp(georank_symbols[i], name) == 0) return 1;
  }
  return 0;
}

// A program that reaches MPI partly around us would mix two orders of ranks. Says how, or NULL.
static char* find_obstacle(void) {
  char* text = NULL;
  const char* name = georank_displaced_symbol();
  if (name != NULL) {
    const char* file = georank_file_of(dlsym(RTLD_DEFAULT, name));
    return asprintf(&text, "%s defines %s itself, so some calls would pass georank by", file,
                    name) < 0
               ? NULL
               : text;
  }
  const char* const bindings[] = {"mpi_comm_rank_", "mpi_comm_rank_f08_"};
  for (size_t i = 0; i < sizeof bindings / sizeof *bindings; ++i) {
    if (!has_entry(bindings[i]) && georank_next_definition(bindings[i]) != NULL) {
      return strdup(
          "this shim was built without the MPI's Fortran libraries, which the program uses");
    }
  }
  return NULL;
}

static void load_engine(const char* folder) {
  char* path = NULL;
  if (asprintf(&path, "%s/georank/engine-%s.so", folder, GEORANK_MPI) < 0) return;
  void* engine = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  free(path);
  if (engine == NULL) {
    stand_aside("the shim's engine cannot be loaded: %s", dlerror());
    return;
  }
  void (*attach)(int, const char*) =
      __extension__(void (*)(int, const char*)) dlsym(engine, "georank_attach");
  char* obstacle = find_obstacle();
  if (obstacle != NULL &&
      strstr(georank_file_of(dlsym(RTLD_DEFAULT, "MPI_Init")), "libgeorank-") == NULL) {
    // The engine may never hear that MPI has started, so it cannot be the one to say so.
    stand_aside("%s", obstacle);
  } else {
    attach(georank_entry_count, obstacle);
    wrapper_for = __extension__(void* (*)(int, void*)) dlsym(engine, "georank_wrapper");
  }
  free(obstacle);
}

static void decide(void) {
  // Without a profiling interface, this is a serial program with stubs for MPI.
  void* init = georank_next_definition("PMPI_Init");
  char* folder = init != NULL ? georank_own_folder() : NULL;
  if (folder == NULL) return;
  if (uses_our_mpi(init)) {
    load_engine(folder);
  } else {
    explain_other_mpi(init, folder);
  }
  free(folder);
  dlerror();
}

// Other libraries have functions such as mpi_init of their own. MPI's has a twin with an
// underscore.
static int belongs_to_mpi(const char* name, void* definition) {
  if (name[0] != 'm' || name[strlen(name) - 1] == '_') return 1;
  char* twin = NULL;
  if (asprintf(&twin, "%s_", name) < 0) return 1;
  const int is_same = georank_next_definition(twin) == definition;
  free(twin);
  return is_same;
}

void* georank_bind(int index) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  const char* name = georank_symbols[index];
  void* target = georank_next_definition(name);
  if (target == NULL) {
    fprintf(stderr, "georank: error: the program calls %s, but no MPI library is loaded\n", name);
    _exit(127);
  }
  if (belongs_to_mpi(name, target)) {
    pthread_once(&once, decide);
    if (wrapper_for != NULL) target = wrapper_for(index, target);
  }
  __atomic_store_n(&georank_targets[index], target, __ATOMIC_RELEASE);
  return target;
}
