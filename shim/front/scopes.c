#include "shim/front/scopes.h"
#include "shim/front/loader.h"

#include <dlfcn.h>
#include <string.h>

Objects georank_startup;
const Object* georank_self;

bool georank_is_shim(const Object* object) {
  const size_t length = strlen("libgeorank");
  return strncmp(object->soname, "libgeorank", length) == 0 && object->soname[length] != '_';
}

static bool holds(const Object* object, const void* address) {
  return georank_holds(object, address);
}

bool georank_object_at(const void* address, Object* found) {
  return georank_find_object(holds, address, found);
}

static void* definition_from(int first, const char* name) {
  for (int i = first; i < georank_startup.count; ++i) {
    const Object* object = &georank_startup.items[i];
    void* address = georank_address_in(object, name);
    if (address != NULL && !georank_is_shim(object)) return address;
  }
  // Only the loader knows what was opened with RTLD_GLOBAL.
  void* address = georank_dlsym(RTLD_NEXT, name);
  for (int i = first; i < georank_startup.count && address != NULL; ++i) {
    const Object* object = &georank_startup.items[i];
    if (object != georank_self && georank_is_shim(object) && holds(object, address)) return NULL;
  }
  return address;
}

void* georank_global_definition(const char* name) { return definition_from(0, name); }

void* georank_next_definition(const char* name) {
  return definition_from(georank_self != NULL ? (int)(georank_self - georank_startup.items) : 0,
                         name);
}

static bool is_called(const Object* object, const char* needed) {
  return strcmp(object->soname, needed) == 0 || strcmp(object->path, needed) == 0 ||
         strcmp(georank_file_name_of(object), needed) == 0;
}

static bool needs(const Object* object, const Object* library) {
  for (const ElfW(Dyn)* entry = object->dynamic; entry != NULL && entry->d_tag != DT_NULL;
       ++entry) {
    if (entry->d_tag == DT_NEEDED && is_called(library, object->strings + entry->d_un.d_val)) {
      return true;
    }
  }
  return false;
}

// The object that was named to dlopen, or the program. An object follows the one that it came with.
static int root_of(const Objects* objects, int index) {
  for (int i = index - 1; i >= 0; --i) {
    if (needs(&objects->items[i], &objects->items[index])) index = i;
  }
  return index;
}

// A program's earliest code may have opened libraries, which it can close again. They are last, and
// unlike a preloaded library, the one that was named to dlopen comes after the loader.
static int count_startup_objects(const Objects* objects) {
  int loader = 0;
  while (loader < objects->count && objects->items[loader].base != _r_debug.r_ldbase) ++loader;
  int count = objects->count;
  while (count - 1 > loader && root_of(objects, count - 1) > loader) --count;
  return count;
}

bool georank_remember_startup(Objects objects) {
  georank_startup = objects;
  georank_startup.count = count_startup_objects(&objects);
  for (int i = 0; i < objects.count; ++i) {
    if (georank_holds(&objects.items[i], &georank_self)) georank_self = &objects.items[i];
  }
  for (int i = 0; i < objects.count; ++i) {
    if (georank_is_shim(&objects.items[i])) return &objects.items[i] == georank_self;
  }
  return false;
}

const Object* georank_local_definer(const Objects* objects, const Object* object,
                                    const char* name) {
  // The loader searches the root's dependencies breadth first.
  int queue[objects->count];
  bool is_queued[objects->count];
  memset(is_queued, 0, sizeof is_queued);
  int length = 0;
  queue[length++] = root_of(objects, (int)(object - objects->items));
  is_queued[queue[0]] = true;
  for (int next = 0; next < length; ++next) {
    const Object* member = &objects->items[queue[next]];
    if (!georank_is_shim(member) && georank_symbol_in(member, name) != NULL) return member;
    for (const ElfW(Dyn)* entry = member->dynamic; entry != NULL && entry->d_tag != DT_NULL;
         ++entry) {
      for (int i = 0; entry->d_tag == DT_NEEDED && i < objects->count; ++i) {
        if (!is_called(&objects->items[i], member->strings + entry->d_un.d_val)) continue;
        if (!is_queued[i]) queue[length++] = i;
        is_queued[i] = true;
        break;
      }
    }
  }
  return NULL;
}

static bool defines(const Object* object, const void* name) {
  return georank_symbol_in(object, name) != NULL && !georank_is_shim(object);
}

void* georank_any_definition(const char* name) {
  Object object;
  return georank_find_object(defines, name, &object) ? georank_address_in(&object, name) : NULL;
}

bool georank_is_in_startup(const void* address) {
  for (int i = 0; i < georank_startup.count; ++i) {
    if (holds(&georank_startup.items[i], address)) return true;
  }
  return false;
}

bool georank_keep_loaded(const void* address) {
  if (georank_is_in_startup(address)) return true;
  Object object;
  return georank_object_at(address, &object) &&
         georank_dlopen(object.path, RTLD_LAZY | RTLD_NOLOAD) != NULL;
}
