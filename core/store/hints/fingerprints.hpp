#pragma once

#include <filesystem>

#include "core/io/file_guard.hpp"
#include "core/learn/command.hpp"
#include "core/store/hints/job_hints.hpp"

namespace georank {

/// Takes a job's hints from its command, its standard input, and the files that it is given or that
/// lie in its folder. It reads the first 64 kB of at most 18 files.
class Fingerprints {
 public:
  Fingerprints(const Command& command, const std::filesystem::path& folder, int ranks,
               FileGuard guard);

  [[nodiscard]] const JobHints& hints() const { return hints_; }

  /// Leaves out the files that the job has written over, now that it has run for `seconds`.
  void drop_outputs(double seconds);

 private:
  /// Where one of the hints' files is, and when it had last been changed.
  struct Source {
    std::filesystem::path path;
    double changed = 0;
  };

  void add_arguments(const Command& command, const std::filesystem::path& folder, int ranks);
  void add_folder(const std::filesystem::path& folder);
  void add_standard_input();
  void add_program(const std::string& path);
  /// Returns whether it is a file that could be an input.
  bool add_file(ShortHash name, const std::filesystem::path& path, bool is_given);

  FileGuard guard_;
  JobHints hints_;
  std::vector<Source> sources_;
};

}  // namespace georank
