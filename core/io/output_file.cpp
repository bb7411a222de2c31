#include "core/io/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "core/base/text.hpp"
#include "core/base/write_whole.h"

namespace georank {

namespace fs = std::filesystem;

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  fs::file_status status = fs::symlink_status(path_, ignored);
  const bool is_link = fs::is_symlink(status);
  if (is_link) status = fs::status(path_, ignored);
  if (fs::is_other(status) || path_.starts_with("/dev/std")) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    if (is_link && fs::exists(status)) path_ = fs::canonical(path_);
    descriptor_ = open_temporary(AT_FDCWD, path_, 0666, temporary_);
  }
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  constexpr std::size_t kBlockBytes = 1 << 16;
  if (unwritten_.size() + text.size() < kBlockBytes) {
    unwritten_ += text;
    return;
  }
  flush();
  if (!write_whole(descriptor_, text)) fail();
}

void OutputFile::flush() {
  if (!write_whole(descriptor_, std::exchange(unwritten_, {}))) fail();
}

void OutputFile::close() {
  flush();
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::commit() {
  if (descriptor_ >= 0) close();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
}

bool OutputFile::commit_if_absent() {
  close();
  if (link(temporary_.c_str(), path_.c_str()) == 0) return true;
  // Some file systems have no hard links.
  if (errno == EEXIST || access(path_.c_str(), F_OK) == 0) return false;
  commit();
  return true;
}

void OutputFile::fail() const {
  throw std::runtime_error(concat(path_, ": cannot be written: ", std::strerror(errno)));
}

int open_temporary(int folder, const std::string& name, int mode, std::string& temporary) {
  int descriptor = -1;
  // Process numbers repeat between the hosts of a shared file system.
  for (int attempt = 0; descriptor < 0 && attempt < 1000; ++attempt) {
    temporary = concat(name, '.', getpid(), '-', attempt, ".tmp");
    descriptor = openat(folder, temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0 && errno != EEXIST) break;
  }
  return descriptor;
}

bool write_whole(int descriptor, std::string_view text) {
  return georank_write_whole(descriptor, text.data(), text.size());
}

void write_file(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace georank
