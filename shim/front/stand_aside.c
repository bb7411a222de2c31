#include "shim/front/stand_aside.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/write_whole.h"
#include "shim/front/families.h"
#include "shim/front/hooks.h"
#include "shim/front/scopes.h"

// MPI has not started, so only the launcher's variables tell of the job. Lists end in NULL.
static const char* const kRankVariables[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK",     "PMIX_RANK",
                                             "PALS_RANKID",          "SLURM_PROCID", NULL};
static const char* const kSizeVariables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
                                             "SLURM_STEP_NUM_TASKS", NULL};

static const char* first_set(const char* const* names, const char* otherwise) {
  for (; *names != NULL; ++names) {
    const char* value = getenv(*names);
    if (value != NULL) return value;
  }
  return otherwise;
}

static bool is_single_rank_without_output(void) {
  const char* size = first_set(kRankVariables, NULL) != NULL ? first_set(kSizeVariables, "") : "1";
  const char* output = getenv("GEORANK_OUTPUT");
  return strcmp(size, "1") == 0 && (output == NULL || output[0] == '\0');
}

static bool variable_is(const char* name, const char* const* words) {
  const char* value = getenv(name);
  for (; value != NULL && *words != NULL; ++words) {
    if (strcasecmp(value, *words) == 0) return true;
  }
  return false;
}

static bool is_excluded(void) {
  const char* list = getenv("GEORANK_EXCLUDE");
  while (list != NULL && *(list += strspn(list, ", ")) != '\0') {
    char pattern[256];
    const int size = (int)strcspn(list, ", ");
    snprintf(pattern, sizeof pattern, "%.*s", size, list);
    if (fnmatch(pattern, program_invocation_short_name, 0) == 0) return true;
    list += size;
  }
  return false;
}

static void stand_aside(bool is_speaker, const char* format, va_list arguments) {
  if (is_single_rank_without_output() || is_excluded()) return;
  const bool is_strict =
      variable_is("GEORANK_STRICT", (const char* const[]){"on", "1", "true", "yes", NULL});
  const bool is_quiet = variable_is("GEORANK_LOG_LEVEL",
                                    (const char* const[]){"err", "error", "critical", "off", NULL});
  char* cause = NULL;
  if (is_speaker && (is_strict || !is_quiet) && vasprintf(&cause, format, arguments) >= 0) {
    char* line = NULL;
    if (asprintf(&line, "georank: %s: %s%s\n", is_strict ? "error" : "warning", cause,
                 is_strict ? "" : "; the job runs in the launcher's order") >= 0) {
      georank_write_whole(fileno(stderr), line, strlen(line));
      free(line);
    }
    free(cause);
  }
  if (!is_strict) return;
  // The launcher ends everyone at the first exit, so the others let the message out first.
  if (!is_speaker) sleep(2);
  _exit(1);
}

void georank_stand_aside(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  stand_aside(strcmp(first_set(kRankVariables, "0"), "0") == 0, format, arguments);
  va_end(arguments);
}

void georank_stand_aside_as(bool is_speaker, const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  stand_aside(is_speaker, format, arguments);
  va_end(arguments);
}

const char* georank_why_not_served(const Object* library) {
  static char cause[1024];
  const char* theirs = georank_family_of(library);
  snprintf(cause, sizeof cause, "this shim is not built for %s (%s); build georank with that MPI",
           theirs != NULL ? georank_title_of(theirs) : "the program's MPI", library->path);
  for (const Mpi* mpi = georank_mpis; mpi < georank_mpis + georank_mpi_count; ++mpi) {
    if (theirs == NULL || strcmp(mpi->name, theirs) != 0) continue;
    char* folder = georank_own_folder();
    if (folder != NULL && georank_fits(mpi, library)) {
      snprintf(cause, sizeof cause,
               "this shim is for %s, but the program uses %s; preload %s/libgeorank-%s.so instead",
               georank_title_of(georank_only_mpi), georank_title_of(theirs), folder, theirs);
    } else {
      snprintf(cause, sizeof cause,
               "this shim is for %s (%s), but the program uses %s; build georank with that MPI",
               georank_title_of(theirs), mpi->soname, library->path);
    }
    free(folder);
  }
  return cause;
}

void georank_explain_other_mpi(const Object* library) {
  static bool has_explained;
  if (__atomic_exchange_n(&has_explained, true, __ATOMIC_RELAXED)) return;
  georank_stand_aside("%s", georank_why_not_served(library));
}

// From glibc 2.38, strtoull stands for a function that older systems lack.
static uintptr_t read_address(const char* text) {
  uintptr_t address = 0;
  for (size_t digits = strspn(text, "0123456789abcdef"); digits > 0; --digits, ++text) {
    address = 16 * address + (*text <= '9' ? *text - '0' : *text - 'a' + 10);
  }
  return address;
}

// The loader's name for us may be a link, or relative to a folder that the program has left.
char* georank_own_folder(void) {
  const uintptr_t address = (uintptr_t)georank_names;
  char* path = NULL;
  char* line = NULL;
  size_t capacity = 0;
  FILE* maps = fopen("/proc/self/maps", "re");
  while (maps != NULL && path == NULL && getline(&line, &capacity, maps) > 0) {
    const uintptr_t begin = read_address(line);
    const uintptr_t end = read_address(line + strcspn(line, "-") + 1);
    if (begin <= address && address < end && strchr(line, '/') != NULL) {
      path = strdup(strchr(line, '/'));
    }
  }
  free(line);
  if (maps != NULL) fclose(maps);
  if (path == NULL) path = realpath(georank_self->path, NULL);
  if (path != NULL) *strrchr(path, '/') = '\0';
  return path;
}
