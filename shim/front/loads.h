#pragma once

#include <stdbool.h>

#include "shim/front/references.h"

/// Sees to the objects that the process started with, unless that has been done. Returns false if
/// another shim of ours comes first, which leaves this one nothing to do but pass calls on.
bool georank_start(void);

/// How many objects the loader had added when new objects were last seen to.
unsigned long long georank_met_loads(void);

/// As GeorankFront describes it.
void georank_watch_references(Visit* visit);
