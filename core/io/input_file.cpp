#include "core/io/input_file.hpp"

#include <fcntl.h>

#include <cerrno>
#include <filesystem>

#include "core/base/text.hpp"
#include "core/io/file_guard.hpp"

namespace georank {
namespace {

bool serves_for_reading(int descriptor) {
  const int flags = fcntl(descriptor, F_GETFL);
  return (flags & O_ACCMODE) != O_WRONLY && (flags & (O_DIRECT | O_PATH)) == 0;
}

/// One of the process's descriptors of the file, if possible one to read from, or else -1.
int descriptor_of(const struct stat& file) {
  namespace fs = std::filesystem;
  int found = -1;
  std::error_code error;
  for (fs::directory_iterator at("/proc/self/fd", error); !error && at != fs::end(at);
       at.increment(error)) {
    const auto number = static_cast<int>(to_integer(at->path().filename().native()).value_or(-1));
    struct stat status {};
    if (fstat(number, &status) != 0 || status.st_ino != file.st_ino ||
        status.st_dev != file.st_dev) {
      continue;
    }
    if (serves_for_reading(number)) return number;
    found = number;
  }
  return found;
}

}  // namespace

InputFile::InputFile(const std::string& path) {
  if (stat(path.c_str(), &status_) != 0) return;
  const int programs = S_ISREG(status_.st_mode) ? descriptor_of(status_) : -1;
  if (programs >= 0 && serves_for_reading(programs)) {
    descriptor_ = programs;
    return;
  }
  if (programs >= 0 && fcntl(programs, F_GETLEASE) == F_WRLCK) {
    errno = EBUSY;
    return;
  }
  const bool may_close = leave_programs_descriptors() || programs < 0;
  // Opening without blocking keeps a pipe with no writer from hanging a job.
  descriptor_ = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (descriptor_ >= 0) fcntl(descriptor_, F_SETFL, 0);
  if (may_close) owner_ = Descriptor(descriptor_);
}

ssize_t InputFile::read(std::span<char> bytes) {
  while (true) {
    const ssize_t count = S_ISREG(status_.st_mode)
                              ? pread(descriptor_, bytes.data(), bytes.size(), position_)
                              : ::read(descriptor_, bytes.data(), bytes.size());
    if (count > 0) position_ += count;
    if (count >= 0 || errno != EINTR) return count;
  }
}

bool may_be_offline(const struct stat& status) {
  constexpr off_t kBlockBytes = 512;
  // A file system may keep this much in the inode, and compress the rest this many times.
  constexpr off_t kMostBytesInInode = 4096;
  constexpr off_t kMostCompression = 16;
  // Lustre reports one block for a file on tape, whatever its size.
  if (status.st_blocks == 1) return status.st_size > kBlockBytes;
  return status.st_size > kMostBytesInInode &&
         status.st_blocks * kBlockBytes < status.st_size / kMostCompression;
}

}  // namespace georank
