// A host of plugins, which links no MPI itself. Each argument is HOW,LIBRARY,FUNCTION: the library
// is opened with the flags that HOW names, and the function, if there is one, is called.

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static int flags_of(const char* how) {
  return (strstr(how, "now") != NULL ? RTLD_NOW : RTLD_LAZY) |
         (strstr(how, "global") != NULL ? RTLD_GLOBAL : RTLD_LOCAL) |
         (strstr(how, "deep") != NULL ? RTLD_DEEPBIND : 0);
}

int main(int argc, char** argv) {
  for (int i = 1; i < argc; ++i) {
    const char* how = strsep(&argv[i], ",");
    void* library = dlopen(strsep(&argv[i], ","), flags_of(how));
    void* function = library != NULL && argv[i] != NULL ? dlsym(library, argv[i]) : NULL;
    if (library == NULL || (argv[i] != NULL && function == NULL)) {
      fprintf(stderr, "%s\n", dlerror());
      return 1;
    }
    if (function != NULL) (__extension__(void (*)(void)) function)();
    if (strstr(how, "close") != NULL) dlclose(library);
    fflush(stdout);
  }
  return 0;
}
