#pragma once

// For core and for the shim's front, which is C.

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/// Returns false, with errno set, unless all bytes are written. A limit on the size of files and a
/// pipe without a reader are errors here. Their signals, which would end the program, never arrive.
static inline bool georank_write_whole(int descriptor, const char* bytes, size_t size) {
  sigset_t held;
  sigset_t before;
  sigset_t pending;
  sigemptyset(&held);
  sigaddset(&held, SIGPIPE);
  sigaddset(&held, SIGXFSZ);
  // On Linux this is for the calling thread alone, and old C libraries lack pthread_sigmask.
  sigprocmask(SIG_BLOCK, &held, &before);
  sigpending(&pending);
  int error = 0;
  while (size > 0 && error == 0) {
    const ssize_t count = write(descriptor, bytes, size);
    if (count < 0 && errno != EINTR) error = errno;
    if (count > 0) bytes += count, size -= count;
  }
  // One that was pending before is the program's own.
  const int raised = error == EPIPE ? SIGPIPE : SIGXFSZ;
  if ((error == EPIPE || error == EFBIG) && !sigismember(&pending, raised)) {
    const struct timespec at_once = {0, 0};
    siginfo_t ignored;
    sigdelset(&held, raised == SIGPIPE ? SIGXFSZ : SIGPIPE);
    sigtimedwait(&held, &ignored, &at_once);
  }
  sigprocmask(SIG_SETMASK, &before, &held);
  if (error != 0) errno = error;
  return error == 0;
}
