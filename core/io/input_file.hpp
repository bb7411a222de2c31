#pragma once

#include <sys/stat.h>

#include <span>
#include <string>

#include "core/io/descriptor.hpp"

namespace georank {

/// Reads a file that the program may be using too. Closing any descriptor of a file drops all of
/// the process's fcntl locks on it, and opening one breaks a lease. So this reads through the
/// program's own descriptor if there is one, and leaves its position alone.
///
/// Use it inside a FileGuard's call, which must need no descriptor from before. That also protects
/// a lock that another thread takes meanwhile.
class InputFile {
 public:
  /// If the file cannot be read, the result is false and errno is set.
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  explicit operator bool() const { return descriptor_ >= 0; }
  [[nodiscard]] std::int64_t size() const { return status_.st_size; }

  /// Reads the next bytes. Returns their number, which is 0 at the end, or -1 with errno set.
  ssize_t read(std::span<char> bytes);

 private:
  struct stat status_ {};
  int descriptor_ = -1;
  /// Holds that descriptor if it is safe to close.
  Descriptor owner_{-1};
  off_t position_ = 0;
};

/// Whether a regular file has far fewer blocks than bytes, as when its contents have gone to tape.
/// Opening it could start a recall that takes hours.
bool may_be_offline(const struct stat& status);

}  // namespace georank
