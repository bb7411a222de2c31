#pragma once

#include <string>
#include <string_view>

#include "core/io/file_guard.hpp"
#include "core/io/output_file.hpp"

namespace georank {

/// Where a run's logs go. No run writes over another's. Failures throw std::runtime_error.
class LogFolder {
 public:
  /// Checks that the logs can be written. An empty `wanted` means a new folder in `parent` or else
  /// in the working directory, which only claim() makes. All file calls go through `guard`.
  LogFolder(const std::string& wanted, std::string_view program, const std::string& parent = "",
            FileGuard guard = {});
  LogFolder(const LogFolder&) = delete;
  LogFolder& operator=(const LogFolder&) = delete;

  /// Takes the folder for this run. If another run has it, takes run-2, run-3, ... inside it.
  /// Later calls keep the folder that the first one took.
  void claim();
  /// Ends the claim, once summary.json is there to keep other runs out.
  void release();

  void write(std::string_view name, std::string text);

  /// One file at a time can be written piece by piece.
  void begin_long_file(std::string_view name);
  void append(std::string_view text);
  void end_long_file();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string file(std::string_view name) const;
  /// Of all that was written since the last claim().
  [[nodiscard]] double bytes() const { return static_cast<double>(bytes_); }

 private:
  void write_pieces(bool is_last);

  std::string path_;
  bool is_named_by_user_;
  FileGuard guard_;
  bool is_claimed_ = false;
  std::size_t bytes_ = 0;
  /// Only guarded calls touch the file.
  std::shared_ptr<std::optional<OutputFile>> long_file_ =
      std::make_shared<std::optional<OutputFile>>();
  std::string pieces_;
};

}  // namespace georank
