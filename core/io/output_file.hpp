#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace georank {

/// A file that appears whole or not at all. It is written under a temporary name beside its own.
/// Failures throw std::runtime_error.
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
  void close();
  [[noreturn]] void fail() const;

  std::string path_;
  /// Empty for a device or a pipe, which is written directly.
  std::string temporary_;
  std::FILE* stream_ = nullptr;
};

void write_file(const std::string& path, std::string_view text);

}  // namespace georank
