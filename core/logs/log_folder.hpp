#pragma once

#include <string>
#include <string_view>

namespace georank {

/// Where a run's logs go. No run writes over another's.
class LogFolder {
 public:
  /// Checks that the logs can be written, and throws if not. An empty `wanted` means a new folder
  /// in `parent` or else in the working directory, which only claim() makes.
  LogFolder(const std::string& wanted, std::string_view program, const std::string& parent = "");
  LogFolder(const LogFolder&) = delete;
  LogFolder& operator=(const LogFolder&) = delete;

  /// Takes the folder for this run. If another run has it, takes run-2, run-3, ... inside it.
  /// Later calls keep the folder that the first one took.
  void claim();
  /// Ends the claim, once summary.json is there to keep other runs out.
  void release();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string file(std::string_view name) const;

 private:
  bool try_claim();

  std::string path_;
  bool is_named_by_user_;
  bool is_claimed_ = false;
};

}  // namespace georank
