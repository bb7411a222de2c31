// Stands in for the file server of every path that has "store" in it. While a file `stall` exists
// in the working folder, no call that opens such a path returns.

#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int serve(int folder, const char* path, int flags, va_list rest) {
  if (strstr(path, "/store") != NULL) {
    while (access("stall", F_OK) == 0) usleep(50000);
  }
  return (int)syscall(SYS_openat, folder, path, flags,
                      (flags & O_CREAT) != 0 ? va_arg(rest, int) : 0);
}

int openat(int folder, const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int result = serve(folder, path, flags, rest);
  va_end(rest);
  return result;
}

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int result = serve(AT_FDCWD, path, flags, rest);
  va_end(rest);
  return result;
}
