#include "shim/front/loader.h"

#include <dlfcn.h>

#include "shim/front/scopes.h"

typedef void* Open(const char*, int);

void* georank_dlopen(const char* path, int flags) {
  Open* open = __extension__(Open*) georank_any_definition("dlopen");
  if (open == NULL) {
    Open* libcs_own = __extension__(Open*) georank_any_definition("__libc_dlopen_mode");
    if (libcs_own != NULL) libcs_own("libdl.so.2", RTLD_NOW);
    open = __extension__(Open*) georank_any_definition("dlopen");
  }
  return open != NULL ? open(path, flags) : NULL;
}

void* georank_dlsym(void* library, const char* name) {
  typedef void* Find(void*, const char*);
  Find* find = __extension__(Find*) georank_any_definition("dlsym");
  void* address = find != NULL ? find(library, name) : NULL;
  // The program must not find an error of ours.
  if (address == NULL) georank_dlerror();
  return address;
}

const char* georank_dlerror(void) {
  typedef char* Tell(void);
  Tell* tell = __extension__(Tell*) georank_any_definition("dlerror");
  return tell != NULL ? tell() : "libdl is missing";
}
