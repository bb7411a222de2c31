#pragma once

#include <string>
#include <string_view>

namespace georank {

/// A file that appears whole or not at all. It is written under a temporary name beside its own.
/// It uses no stream of the C library's, which would be flushed when the program exits. Failures
/// throw std::runtime_error.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);

  /// Puts the file in place of any that has its name.
  void commit();

  /// Puts the file in place unless one has its name. False in that case.
  bool commit_if_absent();

 private:
  void flush();
  void close();
  [[noreturn]] void fail() const;

  std::string path_;
  /// Empty for a device or a pipe, which is written directly.
  std::string temporary_;
  int descriptor_ = -1;
  std::string unwritten_;
};

/// Makes a new file beside `name`, which is relative to the descriptor `folder`. Returns its
/// descriptor, or -1 with errno set.
int open_temporary(int folder, const std::string& name, int mode, std::string& temporary);

/// Returns false, with errno set, unless all of the text is written.
bool write_whole(int descriptor, std::string_view text);

void write_file(const std::string& path, std::string_view text);

}  // namespace georank
