#include "shim/front/engine.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shim/front/engine_interface.h"
#include "shim/front/hooks.h"
#include "shim/front/loader.h"
#include "shim/front/loads.h"
#include "shim/front/references.h"
#include "shim/front/roll_call.h"
#include "shim/front/scopes.h"
#include "shim/front/stand_aside.h"

enum { kCauseBytes = 1024 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static const struct GeorankEngine* engine;
/// Why there is none.
static char absence[kCauseBytes];
static bool is_shut_out;
/// The first obstacle that was found before the engine was loaded.
static char early_obstacle[kCauseBytes];

static void report(bool is_bypass, const char* format, va_list arguments) {
  char cause[kCauseBytes];
  vsnprintf(cause, sizeof cause, format, arguments);
  pthread_mutex_lock(&mutex);
  const struct GeorankEngine* loaded = engine;
  if (loaded == NULL && early_obstacle[0] == '\0') stpcpy(early_obstacle, cause);
  pthread_mutex_unlock(&mutex);
  if (loaded != NULL) (is_bypass ? loaded->note_bypass : loaded->note_obstacle)(cause);
}

void georank_report_obstacle(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(false, format, arguments);
  va_end(arguments);
}

void georank_report_bypass(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(true, format, arguments);
  va_end(arguments);
}

#define REFUSAL \
  "the system does not let georank redirect the MPI calls of %s (%s), so some could pass it by"

void georank_report_refusal(const Object* object, int error) {
  if (error != 0) georank_report_bypass(REFUSAL, georank_name_of(object), strerror(error));
}

void georank_do_without_engine(const Object* object, int error) {
  is_shut_out = true;
  georank_stand_aside(REFUSAL, georank_name_of(object), strerror(error));
}

void georank_report_lack(const char* symbol) {
  snprintf(absence, sizeof absence, "the shim's engine cannot be bound to %s in %s", symbol,
           georank_c_library.path);
}

// What comes ahead of the shim gets the program's calls first, and may do anything with them.
static bool report_displaced_entry(void) {
  for (const Object* object = georank_startup.items; object != georank_self; ++object) {
    for (int hook = 0; hook < georank_hook_count; ++hook) {
      const char* name = georank_names[georank_name_of_hook[hook]].text;
      // A lower-case name without an underscore at its end is as likely a program's own function.
      const bool is_surely_mpis = name[0] == 'M' || name[strlen(name) - 1] == '_';
      if (!is_surely_mpis || georank_symbol_in(object, name) == NULL) continue;
      georank_report_obstacle("%s defines %s itself, so some calls would pass georank by",
                              georank_name_of(object), name);
      return true;
    }
  }
  return false;
}

static bool has_displaced_entry;

// A tool that is linked into the program passes every call on by its profiling name.
static void world_stays(void) {
  if (!has_displaced_entry) georank_release_profiling_calls();
}

static void stand_down(const char* cause) {
  if (cause != NULL) georank_stand_aside("%s", cause);
  is_shut_out = true;
  for (int entry = 0; entry < 2 * georank_hook_count; ++entry) {
    __atomic_store_n(&georank_targets[entry], NULL, __ATOMIC_RELEASE);
  }
}

static const struct GeorankEngine* open_engine(void) {
  static const struct GeorankFront kFront = {georank_fortran_variable, world_stays, stand_down,
                                             georank_watch_references};
  char* folder = georank_own_folder();
  char* path = NULL;
  const bool has_path =
      folder != NULL && asprintf(&path, "%s/georank/engine-%s.so", folder, georank_mpi->name) >= 0;
  free(folder);
  if (!has_path) {
    stpcpy(absence, "the shim cannot find its own folder");
    return NULL;
  }
  const unsigned long long loads = georank_load_counts().added;
  void* library = georank_dlopen(path, RTLD_NOW | RTLD_LOCAL);
  free(path);
  if (library == NULL) {
    snprintf(absence, sizeof absence, "the shim's engine cannot be loaded: %s", georank_dlerror());
    return NULL;
  }
  if (georank_met_loads() <= loads) {
    stpcpy(absence, "the shim does not get to see which libraries this process loads");
    return NULL;
  }
  if (absence[0] != '\0') return NULL;
  // The program could else unload the MPI that the engine is bound to.
  georank_keep_loaded(georank_c_library.dynamic);
  typedef const struct GeorankEngine* Attach(const struct GeorankFront*);
  Attach* attach = __extension__(Attach*) georank_dlsym(library, "georank_engine");
  const struct GeorankEngine* opened = attach != NULL ? attach(&kFront) : NULL;
  if (opened != NULL && opened->checksum == georank_mpi->checksum) return opened;
  stpcpy(absence, "the shim and its engine are from different builds; install again");
  return NULL;
}

static void load_engine_once(void) {
  // pthread_once is not in the C library before glibc 2.34.
  static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
  static bool has_tried;
  pthread_mutex_lock(&loading);
  if (!has_tried) {
    has_displaced_entry = report_displaced_entry();
    const struct GeorankEngine* opened = open_engine();
    pthread_mutex_lock(&mutex);
    engine = opened;
    pthread_mutex_unlock(&mutex);
    if (opened != NULL && early_obstacle[0] != '\0') opened->note_obstacle(early_obstacle);
  }
  has_tried = true;
  pthread_mutex_unlock(&loading);
}

const char* georank_try_engine(void) {
  if (!is_shut_out) load_engine_once();
  if (absence[0] != '\0') return absence;
  return early_obstacle[0] != '\0' ? early_obstacle : NULL;
}

void* georank_wrapper_for(const char* symbol, void* next) {
  if (is_shut_out) return next;
  load_engine_once();
  return engine != NULL ? engine->wrapper_for(symbol, next)
                        : georank_with_roll_call(symbol, next, absence);
}
