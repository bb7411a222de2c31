#pragma once

// For the front and the engine alike.

#include <sys/ioctl.h>
#include <unistd.h>

/// To be called between a message and MPI_Abort. Hydra drops what it has not yet read from a rank's
/// standard error when the job aborts, so this waits for up to 2 s until that pipe is empty.
static inline void georank_let_message_out(void) {  // NOLINT(modernize-redundant-void-arg)
  if (lseek(STDERR_FILENO, 0, SEEK_CUR) >= 0 || isatty(STDERR_FILENO)) return;
  int unread = 0;
  for (int i = 0; i < 2000 && ioctl(STDERR_FILENO, FIONREAD, &unread) == 0 && unread > 0; ++i) {
    usleep(1000);
  }
}
