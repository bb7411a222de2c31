// Questions to the dynamic loader.

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shim/front/front.h"

const char* georank_file_of(const void* address) {
  Dl_info info;
  return dladdr(address, &info) != 0 && info.dli_fname != NULL ? info.dli_fname : "";
}

// Another shim of ours may be preloaded too, and it is no MPI library.
static int is_shim(const void* address) {
  return strstr(georank_file_of(address), "libgeorank-") != NULL;
}

typedef struct {
  char** names;
  size_t count;
} Libraries;

static int add_library(struct dl_phdr_info* info, size_t size, void* data) {
  (void)size;
  Libraries* libraries = data;
  char** names = realloc(libraries->names, (libraries->count + 1) * sizeof *names);
  if (names == NULL) return 1;
  names[libraries->count++] = strdup(info->dlpi_name);
  libraries->names = names;
  return 0;
}

// Python and other hosts of plugins load MPI outside the global scope.
static void* search_every_library(const char* name) {
  Libraries libraries = {NULL, 0};
  dl_iterate_phdr(add_library, &libraries);
  void* found = NULL;
  for (size_t i = 0; i < libraries.count; ++i) {
    const char* file = libraries.names[i];
    void* handle = found == NULL && file != NULL && file[0] != '\0'
                       ? dlopen(file, RTLD_LAZY | RTLD_NOLOAD)
                       : NULL;
    if (handle != NULL) {
      found = dlsym(handle, name);
      if (found != NULL && is_shim(found)) found = NULL;
      // The library that we are about to call stays open.
      if (found == NULL) dlclose(handle);
    }
    free(libraries.names[i]);
  }
  free(libraries.names);
  return found;
}

void* georank_next_definition(const char* name) {
  void* found = dlsym(RTLD_NEXT, name);
  if (found == NULL) found = search_every_library(name);
  dlerror();
  return found;
}

// The loader's name for us may be a link, or relative to a folder that the program has left.
char* georank_own_folder(void) {
  const uintptr_t address = (uintptr_t)georank_symbols;
  char* path = NULL;
  char* line = NULL;
  size_t capacity = 0;
  FILE* maps = fopen("/proc/self/maps", "re");
  while (maps != NULL && path == NULL && getline(&line, &capacity, maps) > 0) {
    char* rest = NULL;
    const uintptr_t begin = strtoull(line, &rest, 16);
    const uintptr_t end = strtoull(rest + 1, NULL, 16);
    if (begin <= address && address < end && strchr(line, '/') != NULL) {
      path = strdup(strchr(line, '/'));
    }
  }
  free(line);
  if (maps != NULL) fclose(maps);
  if (path == NULL) path = realpath(georank_file_of(georank_symbols), NULL);
  if (path != NULL) *strrchr(path, '/') = '\0';
  return path;
}

// Our own code lies between our base and our data. dladdr is slow, and so is kept for the rest.
const char* georank_displaced_symbol(void) {
  Dl_info self;
  if (dladdr(georank_symbols, &self) == 0) return NULL;
  for (int i = 0; i < georank_entry_count; ++i) {
    const char* name = georank_symbols[i];
    // A lower-case name without an underscore at its end is as likely a program's own function.
    if (name[0] == 'm' && name[strlen(name) - 1] != '_') continue;
    void* first = dlsym(RTLD_DEFAULT, name);
    if ((uintptr_t)first > (uintptr_t)self.dli_fbase &&
        (uintptr_t)first < (uintptr_t)georank_symbols) {
      continue;
    }
    Dl_info info;
    const ElfW(Sym)* symbol = NULL;
    if (first == NULL || is_shim(first) ||
        dladdr1(first, &info, (void**)&symbol, RTLD_DL_SYMENT) == 0) {
      continue;
    }
    // A program that only takes a function's address gets a stub for it, which leads to us.
    if (symbol != NULL && symbol->st_shndx != SHN_UNDEF) return name;
  }
  return NULL;
}
