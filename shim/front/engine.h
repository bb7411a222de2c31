#pragma once

// The front's dealings with the engine, which it loads at the first call that reaches MPI.

#include "shim/front/objects.h"

/// The engine's wrapper for a symbol, or `next` if the engine has none or cannot be loaded.
void* georank_wrapper_for(const char* symbol, void* next);

/// Gives a reason to keep the launcher's order. It is kept until the engine is there.
__attribute__((format(printf, 1, 2))) void georank_report_obstacle(const char* format, ...);
/// The same where calls may pass the shim by from now on. Ends the job if ranks have moved.
__attribute__((format(printf, 1, 2))) void georank_report_bypass(const char* format, ...);
/// Reports a bypass if `error`, the result of a patch to `object`, is not 0.
void georank_report_refusal(const Object* object, int error);
/// Stands aside for such an error, and passes all calls on as they come.
void georank_do_without_engine(const Object* object, int error);
/// Loads the engine, and returns why no rank could move so far, or NULL.
const char* georank_try_engine(void);
/// The engine that is being loaded needs this symbol, and the MPI does not have it.
void georank_report_lack(const char* symbol);

#define GEORANK_UNKNOWN_FUNCTION \
  "%s, which this georank does not know; take a newer one, or build it with the program's MPI"
