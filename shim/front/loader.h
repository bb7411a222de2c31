#pragma once

// The loader's functions, found among the loaded objects. They are in libdl before glibc 2.34, and
// have new versions from then on, so linking them would cost every process a library or tie the
// front to the system that built it.

/// As dlopen, dlsym and dlerror.
void* georank_dlopen(const char* path, int flags);
void* georank_dlsym(void* library, const char* name);
const char* georank_dlerror(void);
