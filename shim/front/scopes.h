#pragma once

// Where the loader would find a name if no shim of ours were preloaded.

#include "shim/front/objects.h"

/// The objects that the process started with. They are never unloaded, and all are in the global
/// scope.
extern Objects georank_startup;
/// This library, which is one of them.
extern const Object* georank_self;

/// Sets the two above, from all that are loaded. Returns false if another shim of ours comes first,
/// and so does the work.
bool georank_remember_startup(Objects objects);

bool georank_is_in_startup(const void* address);
bool georank_is_shim(const Object* object);

/// The first definition in the global scope, or NULL.
void* georank_global_definition(const char* name);
/// The same among the objects that follow this library.
void* georank_next_definition(const char* name);

/// The first object that defines `name` among those that dlopen brought into one scope with
/// `object`, or NULL.
const Object* georank_local_definer(const Objects* objects, const Object* object, const char* name);

/// The first definition in any scope, or NULL.
void* georank_any_definition(const char* name);

/// Sets `found` to the object that holds `address`.
bool georank_object_at(const void* address, Object* found);

/// Keeps the object that holds `address` loaded for good. Returns false if there is none.
bool georank_keep_loaded(const void* address);
