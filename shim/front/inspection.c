#include "shim/front/inspection.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/inspection.h"
#include "shim/front/engine.h"
#include "shim/front/families.h"
#include "shim/front/hooks.h"
#include "shim/front/loads.h"
#include "shim/front/other_mpi.h"
#include "shim/front/stand_aside.h"

static void print_reference(const char* file, const char* symbol) {
  symbol != NULL ? printf("symbol\t%s\t%s\n", file, symbol) : printf("file\t%s\n", file);
}

void georank_answer_inspection(const char* moment) {
  const char* asked = getenv(GEORANK_INSPECTION_VARIABLE);
  if (asked == NULL || strcmp(asked, moment) != 0) return;
  const Object* other = georank_other_mpi();
  const char* cause = NULL;
  if (georank_mpi != NULL) {
    printf("\nmpi\t%s\t%s\n", georank_title_of(georank_mpi->name), georank_c_library.path);
    cause = georank_try_engine();
  } else if (other != NULL) {
    const char* family = georank_family_of(other);
    printf("\nmpi\t%s\t%s\n", family != NULL ? georank_title_of(family) : "unknown", other->path);
    cause = georank_why_not_served(other);
  }
  if (cause != NULL) printf("cause\t%s\n", cause);
  georank_watch_references(print_reference);
  puts("end");
  fflush(stdout);
  _exit(0);
}
