#include "core/io/output_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <stdexcept>
#include <utility>

#include "core/base/text.hpp"

namespace georank {

namespace fs = std::filesystem;

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  if (fs::is_other(path_, ignored) || path_.starts_with("/dev/std")) {
    stream_ = std::fopen(path_.c_str(), "ae");
  } else {
    if (fs::is_symlink(path_, ignored) && fs::exists(path_, ignored)) path_ = fs::canonical(path_);
    // Process numbers repeat between the hosts of a shared file system.
    for (int attempt = 0; stream_ == nullptr && attempt < 1000; ++attempt) {
      temporary_ = concat(path_, '.', getpid(), '-', attempt, ".tmp");
      stream_ = std::fopen(temporary_.c_str(), "wxe");
      if (stream_ == nullptr && errno != EEXIST) break;
    }
  }
  if (stream_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

void OutputFile::close() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
}

void OutputFile::commit() {
  if (stream_ != nullptr) close();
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

void write_file(const std::string& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace georank
