#include "shim/front/roll_call.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

#include "shim/front/engine_interface.h"
#include "shim/front/hooks.h"
#include "shim/front/last_words.h"
#include "shim/front/scopes.h"
#include "shim/front/stand_aside.h"

typedef Word Function(Word, Word, Word, Word, Word, Word, Word);

typedef struct {
  Word world, no_communicator, integer, maximum;
} Handles;

// The program has its own copy of each of Open MPI's objects that it names.
static Word object_named(const char* name) {
  const void* found = georank_global_definition(name);
  if (found == NULL) found = georank_address_in(&georank_c_library, name);
  return (Word)(found != NULL ? found : georank_any_definition(name));
}

static Handles find_handles(void) {
  if (strcmp(georank_mpi->name, "abi") == 0) return (Handles){0x101, 0x100, 0x209, 0x23};
  if (strcmp(georank_mpi->name, "mpich") == 0) {
    return (Handles){0x44000000, 0x04000000, 0x4c000405, 0x58000001};
  }
  return (Handles){object_named("ompi_mpi_comm_world"), object_named("ompi_mpi_comm_null"),
                   object_named("ompi_mpi_int"), object_named("ompi_mpi_op_max")};
}

// Further arguments than a function has do no harm.
static void call(const char* name, const Word* a) {
  const int hook = georank_spelling_of(name).hook;
  void* function = hook >= 0 ? georank_hooks[hook].profiling_original
                             : georank_address_in(&georank_c_library, name);
  (__extension__(Function*) function)(a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
}
#define CALL(name, ...) call("PMPI_" #name, (const Word[7]){__VA_ARGS__})

static const char* absence;

static void answer_roll_call(void) {
  static bool has_answered;
  int is_initialized = 0;
  CALL(Initialized, (Word)&is_initialized);
  if (has_answered || !is_initialized) return;
  has_answered = true;
  const Handles mpi = find_handles();
  Word parent = 0;
  CALL(Comm_get_parent, (Word)&parent);
  if (parent != mpi.no_communicator) return;

  int rank = 0;
  int size = 0;
  CALL(Comm_rank, mpi.world, (Word)&rank);
  CALL(Comm_size, mpi.world, (Word)&size);
  const int own = INT_MAX - rank;
  int highest = 0;
  Word request = 0;
  Word status[8];
  CALL(Iallreduce, (Word)&own, (Word)&highest, 1, mpi.integer, mpi.maximum, mpi.world,
       (Word)&request);
  const time_t deadline = time(NULL) + georank_roll_call_seconds(rank, size);
  for (int is_done = 0; CALL(Test, (Word)&request, (Word)&is_done, (Word)status), !is_done;
       usleep(500)) {
    if (time(NULL) <= deadline) continue;
    fputs("georank: error: " GEORANK_NO_ANSWER "\n", stderr);
    georank_let_message_out();
    CALL(Abort, mpi.world, 1);
  }
  georank_stand_aside_as(highest == own, "on rank %d, %s", rank, absence);
}

// A Fortran binding may call the C function, so two of these can be in use at once.
enum { kMostStarts = 4 };
static void* next_of_start[kMostStarts];

static Word start(int number, Word a, Word b, Word c, Word d) {
  const Word result = (__extension__(Function*) next_of_start[number])(a, b, c, d, 0, 0, 0);
  answer_roll_call();
  return result;
}
static Word start_0(Word a, Word b, Word c, Word d) { return start(0, a, b, c, d); }
static Word start_1(Word a, Word b, Word c, Word d) { return start(1, a, b, c, d); }
static Word start_2(Word a, Word b, Word c, Word d) { return start(2, a, b, c, d); }
static Word start_3(Word a, Word b, Word c, Word d) { return start(3, a, b, c, d); }

void* georank_with_roll_call(const char* symbol, void* next, const char* cause) {
  if (strncasecmp(symbol, "mpi_init", strlen("mpi_init")) != 0) return next;
  Word (*const starts[kMostStarts])(Word, Word, Word, Word) = {start_0, start_1, start_2, start_3};
  absence = cause;
  for (int i = 0; i < kMostStarts; ++i) {
    if (next_of_start[i] != NULL && next_of_start[i] != next) continue;
    next_of_start[i] = next;
    return __extension__(void*) starts[i];
  }
  return next;
}
